using DisdroNet.Core.Products;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Network;

/// <summary>A station's products, in order of time.</summary>
public sealed record StationSeries(Station Station, IReadOnlyList<ProductStep> Steps);

/// <summary>A rectangle on the map.</summary>
public readonly record struct MapArea(GeoPoint Centre, double WidthM, double HeightM);

/// <summary>The drop size distributions of several stations, on one grid of time and one map.</summary>
public sealed class RainNetwork
{
    private const double LeastCoverage = 0.5;
    private const double LeastMarginM = 250;

    private readonly DateTime start;

    /// <param name="stations">Those with no position or no observed step are left out.</param>
    /// <exception cref="BadInputException">The steps are not all of one length.</exception>
    public RainNetwork(IEnumerable<StationSeries> stations)
    {
        var usable = stations.Where(series => series.Station is { Latitude: not null, Longitude: not null } && series.Steps.Any(IsObserved)).ToList();
        if (usable.Count == 0)
        {
            return;
        }

        Step = usable[0].Steps[0].Period.Duration;
        if (usable.Find(series => series.Steps.Any(step => step.Period.Duration != Step)) is { } odd)
        {
            throw new BadInputException(
                $"Station {odd.Station.Id} has steps that are not {Step.TotalSeconds} s long, so it cannot be compared with the others.");
        }

        start = usable.Min(series => series.Steps[0].Period.From);
        var length = IndexOf(usable.Max(series => series.Steps[^1].Period.From)) + 1;
        Area = Surround([.. usable.Select(series => PlaceOf(series.Station))]);
        Sites = [.. usable.Select(series => new Site(series.Station, Area.Centre.OffsetOf(PlaceOf(series.Station)), OnGrid(series.Steps, length)))];
    }

    /// <summary>The stations that are used.</summary>
    public IReadOnlyList<Station> Stations => [.. Sites.Select(site => site.Station)];

    /// <summary>The stations with a margin around them.</summary>
    public MapArea Area { get; }

    internal IReadOnlyList<Site> Sites { get; } = [];

    internal TimeSpan Step { get; }

    /// <summary>How alike rain rate, Dm and reflectivity are at each pair of stations, and how that decays with distance.</summary>
    public Variability Variability() => Network.Variability.Of(Sites);

    /// <summary>
    /// How the rain's pattern moves, from the lags between stations. It is taken to be steady, so give the network one event at a time.
    /// Null where the data cannot tell: with fewer than three stations, stations in a line, too little rain, or no lags that agree.
    /// </summary>
    public Velocity? EstimateMotion() => MotionEstimator.Estimate(Sites, Step);

    internal static GeoPoint PlaceOf(Station station) => new(station.Latitude!.Value, station.Longitude!.Value);

    /// <summary>So many seconds after a time, in steps from the middle of the first.</summary>
    internal double PositionOf(DateTime time, double laterS) => ((time - start).TotalSeconds + laterS) / Step.TotalSeconds - 0.5;

    private static bool IsObserved(ProductStep step) => step.Distribution is not null && step.Coverage >= LeastCoverage;

    private static MapArea Surround(List<GeoPoint> places)
    {
        var offsets = places.ConvertAll(places[0].OffsetOf);
        var least = new Horizontal(offsets.Min(offset => offset.East), offsets.Min(offset => offset.North));
        var size = new Horizontal(offsets.Max(offset => offset.East), offsets.Max(offset => offset.North)) - least;
        var (middle, margin) = (least + 0.5 * size, Math.Max(LeastMarginM, 0.15 * Math.Max(size.East, size.North)));
        return new MapArea(places[0].Moved(middle.East, middle.North), size.East + 2 * margin, size.North + 2 * margin);
    }

    private int IndexOf(DateTime from) => (int)((from - start).Ticks / Step.Ticks);

    private ProductStep?[] OnGrid(IEnumerable<ProductStep> steps, int length)
    {
        var grid = new ProductStep?[length];
        foreach (var step in steps.Where(IsObserved))
        {
            grid[IndexOf(step.Period.From)] = step;
        }

        return grid;
    }
}

/// <summary>A station of a <see cref="RainNetwork"/>.</summary>
/// <param name="Place">Metres from the middle of the network.</param>
/// <param name="Steps">Null where the station did not observe; the others all have a distribution.</param>
internal sealed record Site(Station Station, Horizontal Place, ProductStep?[] Steps)
{
    /// <summary>Null where the step that holds the time was not observed.</summary>
    public Reading? ReadingAt(double position)
    {
        var own = Math.Floor(position + 0.5);
        return DistributionAt(own) is { } nearer
            ? new Reading(nearer, DistributionAt(position < own ? own - 1 : own + 1) ?? nearer, Math.Abs(position - own))
            : null;
    }

    private DropSizeDistribution? DistributionAt(double index) => index >= 0 && index < Steps.Length ? Steps[(int)index]?.Distribution : null;
}

/// <summary>A station's drops at a time between the middles of two steps.</summary>
internal readonly record struct Reading(DropSizeDistribution Nearer, DropSizeDistribution Farther, double FartherShare)
{
    public double Of(Func<DropSizeDistribution, double> quantity) => double.Lerp(quantity(Nearer), quantity(Farther), FartherShare);
}
