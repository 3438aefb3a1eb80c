using DisdroNet.Core;
using DisdroNet.Core.Network;
using DisdroNet.Server.Dashboard.Links;
using DisdroNet.Server.Products;
using Microsoft.AspNetCore.Mvc;

namespace DisdroNet.Server.Network;

/// <summary>What to assume of the air above the stations, and where and when to look into it.</summary>
/// <param name="WindEastMPerS">With windNorthMPerS, where the wind blows to. By default it is the storm's motion, estimated from the lags between stations.</param>
/// <param name="WindNorthMPerS">The wind's part towards the north.</param>
/// <param name="UpdraftMPerS">How fast the air rises. The default is 0.</param>
/// <param name="Hail">Whether the particles fall as ice.</param>
/// <param name="HumidityPercent">Below 100, the default, raindrops evaporate as they fall.</param>
/// <param name="ReachM">A station says nothing of rain that passes farther from it. The default is 2,000.</param>
/// <param name="Time">By default, that of the heaviest rain.</param>
/// <param name="Latitude">With longitude, the point of a spectrum and the middle of a section. By default, the middle of the network.</param>
/// <param name="Longitude">That point's longitude, in degrees east.</param>
internal sealed record VolumeQuery(
    [FromQuery(Name = "windEastMPerS")] double? WindEastMPerS,
    [FromQuery(Name = "windNorthMPerS")] double? WindNorthMPerS,
    [FromQuery(Name = "updraftMPerS")] double? UpdraftMPerS,
    [FromQuery(Name = "hail")] bool? Hail,
    [FromQuery(Name = "humidityPercent")] double? HumidityPercent,
    [FromQuery(Name = "reachM")] double? ReachM,
    [FromQuery(Name = "time")] DateTimeOffset? Time,
    [FromQuery(Name = "latitude")] double? Latitude,
    [FromQuery(Name = "longitude")] double? Longitude)
{
    public static VolumeQuery Default { get; } = new(null, null, null, null, null, null, null, null, null);

    public static VolumeQuery Of(PageLink link) => new(
        link.Number("windEastMPerS"), link.Number("windNorthMPerS"), link.Number("updraftMPerS"), link.IsOn("hail"), link.Number("humidityPercent"),
        link.Number("reachM"), link.Time("time"), link.Number("latitude"), link.Number("longitude"));

    public TrajectorySettings Settings()
    {
        var usual = new TrajectorySettings();
        return usual with
        {
            Wind = (WindEastMPerS ?? WindNorthMPerS) is null ? null : new Velocity(WindEastMPerS ?? 0, WindNorthMPerS ?? 0),
            UpdraftMPerS = UpdraftMPerS ?? usual.UpdraftMPerS,
            Hydrometeor = Hail == true ? Hydrometeor.Hail : Hydrometeor.Rain,
            RelativeHumidity = QueryLimits.Require(HumidityPercent ?? 100, "humidityPercent", 0, 100) / 100,
            ReachM = ReachM ?? usual.ReachM,
        };
    }

    public DateTime TimeIn(NetworkRain rain) => (Time?.UtcDateTime ?? rain.WettestTime) is var time && rain.Span.Contains(time)
        ? time
        : throw new BadInputException($"The time {time:u} is outside the span, which is from {rain.Span.From:u} to {rain.Span.To:u}.");

    public GeoPoint PlaceIn(MapArea area) => new(
        QueryLimits.Require(Latitude ?? area.Centre.Latitude, "latitude", -89, 89), QueryLimits.Require(Longitude ?? area.Centre.Longitude, "longitude", -180, 180));
}
