using System.Security.Cryptography;
using System.Text;
using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Pooling;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Server.Series;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Calibrations.Pooling;

/// <summary>The database as the source of one calibration that leans on peers or on a model. It lists each thing once, so the fingerprint is of what is read.</summary>
internal sealed class StoredStations(NetworkDb db, SeriesLoader loader, OwnResults ownResults, CalibrationInput own, CancellationToken cancellation) : IStationSource
{
    private readonly Dictionary<string, Site?> sites = [];
    private readonly Dictionary<string, IReadOnlyList<WetHour>> hours = [];
    private readonly Dictionary<string, IReadOnlyList<AmplitudeSpread>> spreads = new(Sensor.ModelNames);
    private readonly Dictionary<string, CalibrationInput> inputs = new() { [KeyOf(own.Site.Station, own.Window)] = own };

    /// <summary>Whether data came or went between their listing and their reading. The result then has no fingerprint by which to find it again.</summary>
    public bool HasShifted { get; private set; }

    public async Task<CalibrationResult> CalibrateAsync() => await new NetworkCalibrator(this).CalibrateAsync((await FindAsync(own.Site.Id))!, own.Window, new());

    /// <summary>A hash of the settings and the slots of every station that the calibration could come to ask for, and of their models' revisions.</summary>
    public async Task<byte[]> FingerprintAsync()
    {
        var (parts, models, reached) = (new SortedSet<string>(StringComparer.Ordinal), new HashSet<string>(), new HashSet<string>());
        async Task NoteAsync(Station station, RainWindow window) => parts.Add(FormattableString.Invariant(
            $"{station.Latitude},{station.Longitude},{Convert.ToHexString((await InputOfAsync(station, window)).FingerprintFor(CalibrationMethod.Physical))}"));

        List<(Station Station, RainWindow Window)> ring = [((await FindAsync(own.Site.Id))!, own.Window)];
        for (var links = 0; ring.Count > 0; links++)
        {
            List<(Station, RainWindow)> next = [];
            foreach (var (station, window) in ring.Where(entry => reached.Add(KeyOf(entry.Station, entry.Window))))
            {
                await NoteAsync(station, window);
                models.UnionWith(station.Sensor.Model is { } model ? [model] : []);
                foreach (var id in links < NetworkCalibrator.MostLinks && window.Span is not null ? station.Peers : [])
                {
                    if (await FindAsync(id) is { } peer)
                    {
                        await NoteAsync(peer, window);
                        next.AddRange((await EpochsOfAsync(peer, window.Span!.Value)).Select(epoch => (peer, epoch)));
                    }
                }
            }

            ring = next;
        }

        foreach (var (model, key) in models.Select(model => (model, StationRow.KeyOf(model))))
        {
            var revision = await db.SensorModels.Where(row => row.Key == key).Select(row => row.Revision).FirstOrDefaultAsync(cancellation);
            parts.Add(FormattableString.Invariant($"{key},{revision},{(await ReadSpreadsAsync(model)).SingleOrDefault()?.Value}"));
        }

        return SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('|', parts)));
    }

    public async Task<Station?> FindAsync(string id)
    {
        if (!sites.TryGetValue(id, out var site))
        {
            var row = await db.Stations.AsNoTracking().FirstOrDefaultAsync(row => row.Id == id, cancellation);
            site = id == own.Site.Id ? own.Site : row is null ? null : await Site.OfAsync(db, row.Document(), cancellation);
            sites[id] = site = row?.CountOf(SeriesKind.Spectra) > 0 ? await WithBeamAsync(site!) : site;
        }

        return site?.Station;
    }

    public async Task<IReadOnlyList<WetHour>> ReadHoursAsync(Station station) =>
        hours.TryGetValue(station.Id, out var known) ? known : hours[station.Id] = await db.ReadWetHoursAsync(sites[station.Id]!, cancellation);

    public async Task<Observations> ReadAsync(Station station, RainWindow window) => (await ReadAsync(await InputOfAsync(station, window))).Records;

    public async Task<IReadOnlyList<AmplitudeSpread>> ReadSpreadsAsync(string model) =>
        spreads.TryGetValue(model, out var known) ? known : spreads[model] = await db.FindSpreadAsync(StationRow.KeyOf(model), cancellation) is { } median ? [median] : [];

    public async Task<IReadOnlyList<ModelMember>> ReadMembersAsync(string model) => await db.ReadLendersAsync(StationRow.KeyOf(model), cancellation);

    public async Task<CalibrationResult> CalibrateAloneAsync(Station station, RainWindow window, CalibrationSettings settings)
    {
        var input = (await InputOfAsync(station, window)).For(station);
        if (ownResults.Find(input.FingerprintFor(settings.Method)) is { } known)
        {
            return known;
        }

        var (records, fingerprint) = await ReadAsync(input);
        return ownResults.Keep(fingerprint, Calibrator.Calibrate(station, records, settings));
    }

    private static string KeyOf(Station station, RainWindow window) =>
        $"{station.Id} {string.Join(' ', window.Stretches.Select(stretch => (stretch.From.Ticks, stretch.To.Ticks)))}";

    private async Task<(Observations Records, byte[] Fingerprint)> ReadAsync(CalibrationInput input)
    {
        var (records, asRead) = await input.ReadAsync(db, loader, cancellation);
        var fingerprint = asRead.FingerprintFor(CalibrationMethod.Physical);
        HasShifted |= !fingerprint.SequenceEqual(input.FingerprintFor(CalibrationMethod.Physical));
        return (records, fingerprint);
    }

    private async Task<CalibrationInput> InputOfAsync(Station station, RainWindow window) => inputs.TryGetValue(KeyOf(station, window), out var known)
        ? known
        : inputs[KeyOf(station, window)] = await CalibrationInput.ListAsync(db, sites[station.Id]!, window, cancellation);

    // The windows of the station's timeline, as far as they are known without calibrating any.
    private async Task<List<RainWindow>> EpochsOfAsync(Station station, Period wanted)
    {
        List<RainWindow> windows = [];
        await CalibrationTimeline.BuildAsync(station, await ReadHoursAsync(station), wanted, window =>
        {
            windows.Add(window);
            return Task.FromResult(new CalibrationResult(CalibrationMethod.Physical));
        });
        return windows;
    }

    private async Task<Site> WithBeamAsync(Site site)
    {
        var last = await db.SlotTallies.Where(tally => tally.StationId == site.Id && tally.Series == SeriesKind.Spectra)
            .OrderByDescending(tally => tally.Slot).Take(1).Keys().ToListAsync(cancellation);
        return site with { Station = site.Station.WithBeamOf(await loader.LoadAsync(db, last, cancellation)) };
    }
}
