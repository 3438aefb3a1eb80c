using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Stations;

/// <summary>A station as a calibration sees it: with any neighbour's gauge or laser in place of its own.</summary>
internal sealed record Site(StationDocument Settings, Station Station)
{
    public string Id => Settings.Id;

    public static async Task<Site> ReadAsync(NetworkDb db, string id, CancellationToken cancellation) =>
        await OfAsync(db, (await db.ReadStationAsync(id, cancellation)).Document(), cancellation);

    public static async Task<Site> OfAsync(NetworkDb db, StationDocument settings, CancellationToken cancellation)
    {
        var (gaugeOwner, laserOwner) = (await NeighbourAsync(settings.GaugeFrom), await NeighbourAsync(settings.ExtinctionFrom));
        return new Site(settings, settings.ToStation().WithGaugeOf(gaugeOwner).WithExtinctionOf(laserOwner));

        async Task<Station?> NeighbourAsync(string? neighbour) =>
            neighbour is null ? null : (await db.ReadStationAsync(neighbour, cancellation)).Document().ToStation();
    }

    /// <summary>The station whose records of a series this one uses.</summary>
    public string OwnerOf(SeriesKind series) => series switch
    {
        SeriesKind.Tips => Settings.GaugeFrom ?? Id,
        SeriesKind.Extinction => Settings.ExtinctionFrom ?? Id,
        _ => Id,
    };
}
