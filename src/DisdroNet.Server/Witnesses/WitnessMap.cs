using DisdroNet.Core.Network;
using DisdroNet.Core.Witnesses;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Witnesses;

/// <summary>Who witnesses whom. It is worked out again only when a station has come, gone or moved.</summary>
internal sealed class WitnessMap
{
    /// <summary>A station that has been out of touch for longer leaves its place to another.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromDays(60);

    private List<Placed> stations = [];

    public ILookup<string, string> WitnessesOf { get; private set; } = Enumerable.Empty<string>().ToLookup(id => id);

    public ILookup<string, string> WitnessedBy { get; private set; } = Enumerable.Empty<string>().ToLookup(id => id);

    public async Task RefreshAsync(NetworkDb db, DateTime now, CancellationToken cancellation)
    {
        var present = await db.Database.SqlQuery<Placed>(
            $"""
            SELECT id, latitude, longitude FROM stations JOIN witness_cases ON station_id = id
            WHERE retired_at IS NULL AND latitude IS NOT NULL AND longitude IS NOT NULL AND last_contact_at > {now - Abandoned} ORDER BY id
            """).ToListAsync(cancellation);
        if (present.SequenceEqual(stations))
        {
            return;
        }

        var places = present.ConvertAll(station => (station.Id, Place: new GeoPoint(station.Latitude, station.Longitude)));
        var index = new PlaceIndex<string>(places);
        var pairs = places.SelectMany(station => index.Around(station.Place, Neighbourhood.ReachM).Where(other => other.Item != station.Id)
            .Take(Neighbourhood.MostWitnesses).Select(other => (Station: station.Id, Witness: other.Item))).ToList();
        (stations, WitnessesOf, WitnessedBy) =
            (present, pairs.ToLookup(pair => pair.Station, pair => pair.Witness), pairs.ToLookup(pair => pair.Witness, pair => pair.Station));
    }

    private sealed record Placed(string Id, double Latitude, double Longitude);
}
