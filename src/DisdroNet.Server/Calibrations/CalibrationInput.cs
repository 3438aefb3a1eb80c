using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Calibrations;

/// <summary>All that goes into a calibration, known before any record is read.</summary>
internal sealed class CalibrationInput
{
    /// <summary>Far above any window of real rain. A runaway logger's could take all the memory of one worker after another.</summary>
    public const int MostRecords = 30_000_000;

    /// <summary>About a metre of rain, and 60 MB in memory.</summary>
    public const int MostDropsInSpan = 5_000_000;

    private static readonly string Release = typeof(Calibrator).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    private readonly List<SlotKey> slots;

    private CalibrationInput(Site site, RainWindow window, List<SlotKey> slots) => (Site, Window, this.slots) = (site, window, slots);

    public Site Site { get; }

    public RainWindow Window { get; }

    /// <summary>Whether this is one epoch of a long past, whose records would only push those of recent rain out of the cache.</summary>
    public bool IsReadOnce { get; private init; }

    public static async Task<CalibrationInput> ListAsync(NetworkDb db, Site site, RainWindow window, CancellationToken cancellation) =>
        new(site, window, await db.ListSlotsAsync(site, window.Stretches, cancellation));

    /// <summary>The settings that a kept result had, and the rain that is now in its window.</summary>
    public static async Task<(Site Site, RainWindow Window)> BasisOfAsync(NetworkDb db, CalibrationRow row, CancellationToken cancellation)
    {
        var site = await Site.OfAsync(db, StationDocument.Parse(row.Settings), cancellation);
        if (row is not { WindowFrom: { } from, WindowTo: { } to })
        {
            return (site, RainWindow.Whole(site.Station, [], Period.Always));
        }

        return (site, RainWindow.Sampled(site.Station, await db.ReadWetHoursAsync(site, cancellation), new Period(from, to), MostDropsInSpan));
    }

    /// <summary>The same records, for the station as its model or its spectra complete it.</summary>
    public CalibrationInput For(Station station) => new(Site with { Station = station }, Window, slots) { IsReadOnce = IsReadOnce };

    public CalibrationInput Once() => new(Site, Window, slots) { IsReadOnce = true };

    public async Task<Observations> ObservationsAsync(NetworkDb db, SeriesLoader loader, CancellationToken cancellation) =>
        (await ReadAsync(db, loader, cancellation)).Records;

    /// <returns>With the input as it was read, which is another where data came or went since it was listed.</returns>
    public async Task<(Observations Records, CalibrationInput AsRead)> ReadAsync(NetworkDb db, SeriesLoader loader, CancellationToken cancellation)
    {
        if (slots.Sum(slot => (long)slot.Records) is > MostRecords and var count)
        {
            throw new BadInputException(
                $"The rain from {Window.Span?.From:u} to {Window.Span?.To:u} comes with {count:N0} records, and one calibration takes at most {MostRecords:N0}. "
                + "Exclude the whole hours in which a logger ran away, or withdraw them.");
        }

        var (records, read) = await loader.LoadWithVersionsAsync(db, slots, keeps: !IsReadOnce, cancellation);
        return (Window.Select(records), new CalibrationInput(Site, Window, read));
    }

    public byte[] FingerprintFor(CalibrationMethod method)
    {
        var station = Site.Station;
        var text = new StringBuilder()
            .AppendJoin('|', Release, method, station.Gauge?.DistanceM, station.Extinction.DistanceM)
            .Append(StationDocument.From(station with { Name = null, Latitude = null, Longitude = null }).ToJson())
            .AppendJoin('|', station.ExclusionsOfAnyInstrument().Select(excluded => (excluded.From.Ticks, excluded.To.Ticks)))
            .AppendJoin('|', Window.Stretches.Select(stretch => (stretch.From.Ticks, stretch.To.Ticks)))
            .AppendJoin('|', slots.Distinct().Select(slot => (slot.StationId, slot.Series, slot.Slot.Ticks, slot.Records, slot.Version)));
        return SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString()));
    }
}
