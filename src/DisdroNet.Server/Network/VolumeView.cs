using DisdroNet.Core;
using DisdroNet.Core.Network;
using DisdroNet.Server.Products;

namespace DisdroNet.Server.Network;

/// <summary>The 3D-DSD as one query sees it: the defaults and the bounds that the API and the pages share.</summary>
internal sealed class VolumeView
{
    public const int DefaultNodes = 41;
    public const double DefaultHeightM = 500;
    public const double DefaultTopM = 1500;

    /// <summary>In all the slices of one reply. Each costs a trajectory for every size to every station.</summary>
    public const int MostPoints = 40_000;

    private readonly NetworkRain rain;
    private readonly DropVolume volume;

    /// <exception cref="BadInputException">There are too few stations, or a setting is out of its range.</exception>
    public VolumeView(NetworkRain rain, VolumeQuery query)
    {
        (this.rain, volume) = (rain, new DropVolume(rain.Network, query.Settings()));
        (Time, Place) = (query.TimeIn(rain), query.PlaceIn(rain.Network.Area));
        Air = new VolumeAir(volume.Motion, volume.Wind, rain.Basis.Stations.Average(station => station.AltitudeM));
    }

    public DateTime Time { get; }

    public GeoPoint Place { get; }

    public VolumeAir Air { get; }

    /// <summary>Degrees clockwise from north: along the storm's motion, or else eastwards.</summary>
    public double DefaultBearingDeg => Air.Motion is { SpeedMPerS: > 0 } motion
        ? Math.Round(360 + double.RadiansToDegrees(Math.Atan2(motion.EastMPerS, motion.NorthMPerS))) % 360
        : 90;

    public MapGrid[] Slices(double[] heightsM, int? nodes)
    {
        var (heights, side) = (heightsM.Length == 0 ? [DefaultHeightM] : heightsM, nodes ?? DefaultNodes);
        QueryLimits.Require(heights.Length * Math.Pow(side, 2), "The number of heights times the square of nodes", 0, MostPoints);
        return Array.ConvertAll(heights, height => volume.HorizontalSlice(rain.Network.Area, height, Time, side));
    }

    /// <summary>Through the point, and as long as the map is wide.</summary>
    public VerticalSection Section(double? bearingDeg, double? topM, int? nodes)
    {
        var (east, north) = double.SinCosPi(QueryLimits.Require(bearingDeg ?? DefaultBearingDeg, "bearingDeg", -360, 360) / 180);
        var half = double.Hypot(east * rain.Network.Area.WidthM, north * rain.Network.Area.HeightM) / 2;
        return volume.VerticalSlice(
            Place.Moved(-half * east, -half * north), Place.Moved(half * east, half * north), topM ?? DefaultTopM, Time, nodes ?? DefaultNodes);
    }

    public PointSpectrum Spectrum(double? heightM)
    {
        var height = heightM ?? DefaultHeightM;
        var drops = volume.At(Place, height, Time);
        return new PointSpectrum(
            Time, Place.Latitude, Place.Longitude, height, drops.ReflectivityDbz,
            [.. drops.Sizes.Select((sizes, i) => new PointClass(sizes.LowerM * 1e3, sizes.UpperM * 1e3, drops.ConcentrationsPerM4[i] / 1e3))]);
    }

    public MapGrid RainMap(DateTime time, int nodes) => volume.RainMap(rain.Network.Area, time, nodes);
}

/// <summary>What the volume took the air to do.</summary>
/// <param name="Motion">The storm's; null where it is unknown, and the rain is taken to stand still.</param>
/// <param name="GroundAltitudeM">The stations' mean altitude, from which heights are counted.</param>
internal sealed record VolumeAir(Velocity? Motion, Velocity Wind, double GroundAltitudeM);

/// <summary>The particles at one point.</summary>
/// <param name="ReflectivityDbz">Null where it is unknown; −10 where there are no drops.</param>
internal sealed record PointSpectrum(DateTime Time, double Latitude, double Longitude, double HeightM, double? ReflectivityDbz, IReadOnlyList<PointClass> Classes);

/// <param name="ConcentrationPerM3Mm">N(D); null where no station sees these particles land.</param>
internal sealed record PointClass(double LowerMm, double UpperMm, double? ConcentrationPerM3Mm);
