using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Overview;

/// <summary>Fetches what <see cref="RecentRain"/> needs for many stations at once, with no more of their peaks than it must.</summary>
internal static class RecentRecords
{
    private static readonly TimeSpan Witness = TimeSpan.FromMinutes(1);

    /// <param name="stations">Each has records.</param>
    /// <returns>By station, the blocks of each of its series.</returns>
    public static async Task<ILookup<string, FetchedBlocks>> FetchAsync(
        NetworkDb db, SeriesLoader loader, List<StationRow> stations, DateTime now, CancellationToken cancellation)
    {
        var needs = RecentRain.Needs(now);
        List<(string StationId, SeriesKind Series, Period Period)> wanted =
        [
            .. from station in stations
               from series in Enum.GetValues<SeriesKind>()
               where station.CountOf(series) > 0
               let isCut = series == SeriesKind.Peaks && needs.Contains(station.LastRecordAt!.Value)
               select (station.Id, series, isCut ? needs with { From = RecentRain.DropsFrom(station.LastRecordAt!.Value) - Witness } : needs),
        ];
        var fetched = await loader.FetchRecentAsync(db, wanted, cancellation);

        // Unless a peak shows that the sensor ran as those minutes began, it takes the earlier ones to tell dry from dead.
        var unsure = Enumerable.Range(0, wanted.Count)
            .Where(i => wanted[i].Period != needs && !fetched[i].Blocks.Exists(block => block.FirstAt < wanted[i].Period.From + Witness)).ToList();
        foreach (var (i, again) in unsure.Zip(await loader.FetchRecentAsync(db, unsure.Select(i => wanted[i] with { Period = needs }), cancellation)))
        {
            fetched[i] = again;
        }

        return wanted.Zip(fetched).ToLookup(pair => pair.First.StationId, pair => pair.Second);
    }
}
