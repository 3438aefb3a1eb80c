using DisdroNet.Core.Network;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Witnesses;

/// <summary>A station among the neighbours that witness its rain. docs/estimator.md has the equations, and docs/witnesses.md the limits.</summary>
public sealed class Neighbourhood
{
    /// <summary>The farthest that a witness may stand: the range of de Vos et al. (2019).</summary>
    public const double ReachM = 10_000;

    public const int MostWitnesses = 5;

    /// <summary>How many of a station's last hours with a wet step <see cref="JudgeLatestRain"/> needs in its log.</summary>
    public const int LatestWetHours = 12;

    private readonly Witness station;
    private readonly List<Witness> neighbours;

    /// <param name="others">The nearest of those within reach are heard. A station without a position has no neighbours, and is no one's.</param>
    public Neighbourhood(RainLog station, IEnumerable<RainLog> others)
    {
        static GeoPoint? PlaceOf(Station site) => site is { Latitude: { } north, Longitude: { } east } ? new GeoPoint(north, east) : null;

        var nearest = from other in others
                      let offset = PlaceOf(other.Station) is { } there ? PlaceOf(station.Station)?.OffsetOf(there) : null
                      where offset?.Squared <= ReachM * ReachM && other.Station.Id != station.Station.Id
                      orderby offset!.Value.Squared
                      select (other, offset!.Value);
        var all = Witness.AllOf(station, [.. nearest.Take(MostWitnesses)]);
        (this.station, neighbours) = (all[0], all[1..]);
    }

    /// <summary>Whether an instrument is silent in rain now, or reports rain that no other sees. The last few millimetres decide.</summary>
    public IReadOnlyList<Judgement> JudgeLatestRain() => [.. Silence.Judge(station, neighbours)];

    /// <summary>Whether an instrument has drifted or was moved. It takes logs of 70 mm or more, and uses up to some 500 mm.</summary>
    public IReadOnlyList<Judgement> JudgeRecord() => [.. new SlowChange(station, neighbours).Judge()];
}
