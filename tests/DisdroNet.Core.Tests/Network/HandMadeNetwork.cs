using DisdroNet.Core.Network;
using DisdroNet.Core.Products;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Tests.Network;

/// <summary>Networks without noise, whose rain is a formula, so that a test can work out the right answer.</summary>
internal static class HandMadeNetwork
{
    public const int Minutes = 120;

    public static readonly GeoPoint Centre = new(45, 179.999);
    public static readonly DateTime Start = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);
    public static readonly (double East, double North)[] Cross = [(0, 0), (900, 100), (-800, -100), (100, 700), (-100, -900)];

    /// <summary>The classes of 1.05 and 3.125 mm, which alone hold drops.</summary>
    public static readonly int[] WetClasses = [9, 23];

    /// <param name="perM4">N(D) of both classes, from metres east and north and seconds; null where the station has no data.</param>
    public static RainNetwork Of(IEnumerable<(double East, double North)> sites, Func<double, double, double, double?> perM4) =>
        new(sites.Select((site, i) => StationAt($"s{i}", Centre.Moved(site.East, site.North), second => perM4(site.East, site.North, second))));

    public static StationSeries StationAt(string id, GeoPoint place, Func<double, double?> perM4, int stepS = 60) => new(
        new Station(id, new Sensor(50e-4)) { Latitude = place.Latitude, Longitude = place.Longitude },
        [.. Enumerable.Range(0, Minutes).Select(k =>
            Step(new Period(Start.AddSeconds(k * stepS), Start.AddSeconds((k + 1) * stepS)), perM4((k + 0.5) * stepS)))]);

    /// <summary>Rain that varies smoothly, and not periodically, along one axis.</summary>
    public static double Bands(double metres) => 1e5 * Math.Pow(2.1 + Math.Sin(metres / 530) + Math.Sin(metres / 870 + Math.Sin(metres / 3100)), 2);

    private static ProductStep Step(Period period, double? perM4)
    {
        if (perM4 is not { } value)
        {
            return new ProductStep(period, StepState.Missing);
        }

        var concentrations = DiameterClasses.All.Select((_, i) => WetClasses.Contains(i) ? value : 0).ToArray();
        var moments = Enumerable.Range(0, 7)
            .Select(order => DiameterClasses.All.Select((size, i) => concentrations[i] * (size.UpperM - size.LowerM) * Math.Pow(size.CentreM, order)).Sum());
        return new ProductStep(period, value > 0 ? StepState.Rain : StepState.Dry)
        {
            Observed = period.Duration,
            Drops = 100,
            Distribution = new DropSizeDistribution(concentrations, [.. moments]) { WaterFluxMPerS = value * 1e-11 },
        };
    }
}
