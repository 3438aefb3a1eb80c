using DisdroNet.Core.Network;
using DisdroNet.Server.Dashboard.Charts;

namespace DisdroNet.Server.Network.Pages;

internal static class NetworkPlots
{
    private const int CurvePoints = 60;

    /// <summary>Undoing the spread leaves fainter tails, which are no drops.</summary>
    private const double FaintestPerM3Mm = 1e-3;

    /// <summary>A station is drawn on a section where it stands within this share of the section's length from it.</summary>
    private const double NearShare = 0.1;

    public static Plot[] Correlations(Variability variability) =>
    [
        Correlation("Rain rate R", variability.RainRate),
        Correlation("Diameter Dm", variability.MassWeightedDiameter),
        Correlation("Reflectivity Z", variability.Reflectivity),
    ];

    public static Plot RainMap(MapGrid map, NetworkBasis basis, VolumeAir air) =>
        Map("Rain on the ground", map, basis, cells => cells with { IsLogarithmic = true, Range = RainColours.RatesMmPerH }) with
        {
            Caption = $"{map.Time:yyyy-MM-dd HH:mm:ss} UTC. {MotionOf(air)} The palest colour is dry; blank is beyond the stations' reach.",
        };

    public static Plot Slice(MapGrid map, NetworkBasis basis, VerticalSection section, GeoPoint point)
    {
        var plot = Map("Horizontal slice", map, basis, cells => cells with { Range = DbzRange(map, section) });
        return plot with
        {
            Layers =
            [
                .. plot.Layers,
                LineLayer.Of("Section", [section.From, section.To], place => Unwrapped(place.Longitude, map), place => place.Latitude, Ink.Vermilion, Stroke.Dashed),
                LineLayer.Of("Point", [point], place => Unwrapped(place.Longitude, map), place => place.Latitude, Ink.Vermilion, Stroke.Cross),
            ],
            Caption = $"{map.HeightM:0} m above the stations at {map.Time:yyyy-MM-dd HH:mm:ss} UTC. Blank is unknown: no station sees those drops land.",
        };
    }

    public static Plot Section(VerticalSection section, NetworkBasis basis, MapGrid map)
    {
        var length = section.DistancesM[^1];
        var near =
            from station in basis.Stations
            let place = new GeoPoint(station.Latitude, station.Longitude)
            let start = place.DistanceTo(section.From)
            let along = (start * start - Math.Pow(place.DistanceTo(section.To), 2) + length * length) / (2 * length)
            where along >= 0 && along <= length && start * start - along * along <= Math.Pow(NearShare * length, 2)
            select (along / 1e3, 0.0, station.Id);
        var cells = new GridLayer(
            "Reflectivity (dBZ)", [.. section.DistancesM.Select(distance => (object)(distance / 1e3))], section.HeightsM, section.ReflectivityDbz);
        return new Plot(
            "Vertical slice",
            new PlotAxis("Distance along the section (km)") { Range = (0, length / 1e3) },
            new PlotAxis("Height above the stations (m)") { Range = (0, section.HeightsM[^1]) },
            [
                cells with { Range = DbzRange(map, section) },
                new PlaceLayer("Stations nearby", [.. near]),
                new LineLayer("Point", [(length / 2e3, map.HeightM)]) { Ink = Ink.Vermilion, Stroke = Stroke.Cross },
            ])
        { Caption = $"From {Spell(section.From)} to {Spell(section.To)}." };
    }

    public static Plot Spectrum(PointSpectrum point, PointSpectrum below)
    {
        static LineLayer Line(string name, PointSpectrum spectrum, Ink ink, Stroke stroke) => LineLayer.Of(
            name, spectrum.Classes, sizes => (sizes.LowerMm + sizes.UpperMm) / 2,
            sizes => sizes.ConcentrationPerM3Mm >= FaintestPerM3Mm ? sizes.ConcentrationPerM3Mm : null, ink, stroke);

        return new Plot(
            "N(D) at the point",
            new PlotAxis("Diameter (mm)") { Range = (0, 6) },
            new PlotAxis("N(D) (m⁻³ mm⁻¹)", AxisScale.Logarithmic),
            [Line($"At {point.HeightM:0} m", point, Ink.Blue, Stroke.DottedLine), Line("On the ground", below, Ink.Orange, Stroke.Dashed)])
        {
            Caption = point.ReflectivityDbz switch
            {
                null => "The reflectivity here is unknown: too many of these drops land beyond the stations or outside the span.",
                <= DropVolume.NoRainDbz => "There is no rain here.",
                var dbz => $"{dbz:0.0} dBZ at {Spell(new GeoPoint(point.Latitude, point.Longitude))}. "
                    + "A size is left out where none of it falls, or no station sees it land.",
            },
        };
    }

    public static string MotionOf(VolumeAir air) => air.Motion is { } motion
        ? $"The storm is taken to move at {motion.EastMPerS:0.0} m/s to the east and {motion.NorthMPerS:0.0} m/s to the north."
        : "The lags between stations do not show how the storm moves, so it is taken to stand still.";

    private static Plot Correlation(string title, Correlogram found)
    {
        var widest = found.Pairs.Select(pair => pair.DistanceM).DefaultIfEmpty().Max();
        var distances = Enumerable.Range(0, CurvePoints + 1).Select(index => widest * index / CurvePoints);
        var pairs = LineLayer.Of("Pairs of stations", found.Pairs, pair => pair.DistanceM / 1e3, pair => pair.Correlation, Ink.Blue, Stroke.Dots);
        var axis = new PlotAxis("Correlation") { Range = (found.Pairs.Select(pair => pair.Correlation - 0.05).Append(0).Min(), 1.02) };
        return found.Decay is { } decay
            ? new Plot(title, new PlotAxis("Distance (km)"), axis,
                [pairs, LineLayer.Of("Fit", distances, distance => distance / 1e3, distance => decay.At(distance), Ink.Vermilion)])
            {
                Caption = $"ρ = ρ₀·exp(−(d/d₀)^s) with ρ₀ = {decay.Nugget:0.00}, d₀ = {decay.DistanceM / 1e3:0.0#} km and s = {decay.Shape:0.00}."
                    + (decay.DistanceM > widest ? " d₀ lies beyond the widest pair, so it is an extrapolation." : null),
            }
            : new Plot(title, new PlotAxis("Distance (km)"), axis, [pairs])
            {
                Caption = found.Pairs.Count == 0
                    ? "No two stations share 30 steps of rain. Take a longer span or a shorter step."
                    : "There is no fit: the pairs are too few, or show no decay.",
            };
    }

    private static Plot Map(string title, MapGrid map, NetworkBasis basis, Func<GridLayer, GridLayer> colour)
    {
        var longitudes = map.Longitudes.Select(longitude => Unwrapped(longitude, map)).ToList();
        return new Plot(
            title,
            new PlotAxis("Longitude (° east)") { Range = (longitudes[0], longitudes[^1]) },
            new PlotAxis("Latitude (° north)") { Range = (map.Latitudes[0], map.Latitudes[^1]) },
            [
                colour(new GridLayer(map.Label, [.. longitudes.Cast<object>()], map.Latitudes, map.Values)),
                new PlaceLayer("Stations", [.. basis.Stations.Select(station => (Unwrapped(station.Longitude, map), station.Latitude, station.Id))]),
            ])
        { AspectRatio = 1 / double.CosPi(map.Latitudes.Average() / 180) };
    }

    // One scale for both slices, in steps of 5 dB. A fixed one would show a small network's shower in one colour.
    private static (double, double) DbzRange(MapGrid map, VerticalSection section)
    {
        var known = map.Values.Concat(section.ReflectivityDbz).SelectMany(row => row).OfType<double>().DefaultIfEmpty().ToList();
        var lowest = Math.Max(0, 5 * Math.Floor(known.Min() / 5));
        return (lowest, Math.Max(lowest + 10, 5 * Math.Ceiling(known.Max() / 5)));
    }

    // A network may lie across the 180th meridian.
    private static double Unwrapped(double longitude, MapGrid map) => map.Longitudes[0] + Math.IEEERemainder(longitude - map.Longitudes[0], 360);

    private static string Spell(GeoPoint place) => $"{place.Latitude:0.0000}°, {place.Longitude:0.0000}°";
}
