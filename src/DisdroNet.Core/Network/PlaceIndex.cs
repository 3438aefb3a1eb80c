using DisdroNet.Core.Physics;

namespace DisdroNet.Core.Network;

/// <summary>Finds the nearest of many things without measuring the distance to each.</summary>
public sealed class PlaceIndex<T>(IEnumerable<(T Item, GeoPoint Place)> items)
{
    private const double MetresPerDegree = Earth.RadiusM * Math.PI / 180;

    private static readonly Comparer<(T Item, GeoPoint Place)> ByLatitude = Comparer<(T Item, GeoPoint Place)>.Create(
        (left, right) => left.Place.Latitude.CompareTo(right.Place.Latitude));

    private readonly (T Item, GeoPoint Place)[] sorted = [.. items.Order(ByLatitude)];

    /// <summary>All within a reach, the nearest first. It looks no farther north or south than the last one that is taken.</summary>
    public IEnumerable<(T Item, double DistanceM)> Around(GeoPoint place, double reachM)
    {
        var found = Array.BinarySearch(sorted, (default!, place), ByLatitude);
        var (north, seen) = (found < 0 ? ~found : found, new PriorityQueue<int, (double DistanceM, int Index)>());
        double LeastM(int index) => index >= 0 && index < sorted.Length ? MetresPerDegree * Math.Abs(sorted[index].Place.Latitude - place.Latitude) : double.PositiveInfinity;

        for (var south = north - 1; ;)
        {
            var unseenM = Math.Min(LeastM(south), LeastM(north));
            while (seen.TryPeek(out var index, out var nearest) && nearest.DistanceM <= Math.Min(unseenM, reachM))
            {
                seen.Dequeue();
                yield return (sorted[index].Item, nearest.DistanceM);
            }

            if (unseenM > reachM || double.IsInfinity(unseenM))
            {
                yield break;
            }

            var next = LeastM(south) < LeastM(north) ? south-- : north++;
            seen.Enqueue(next, (place.DistanceTo(sorted[next].Place), next));
        }
    }
}
