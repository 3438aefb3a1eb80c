using DisdroNet.Core.Calibration.Physical.Reporting;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>
/// Calibrates a station with the help of its peers and of its sensor's model, for the command line and the server alike.
/// It remembers what it has worked out, so it serves one state of the data, and one call at a time.
/// </summary>
public sealed class NetworkCalibrator(IStationSource source)
{
    private static readonly CalibrationSettings ForLending = new();

    private readonly Dictionary<(string Id, Period? Span, int Links), CalibrationResult> lent = [];
    private readonly Dictionary<(string Id, Period? Span), CalibrationResult> alone = [];
    private readonly Dictionary<string, AmplitudeSpread?> spreads = new(Sensor.ModelNames);

    /// <summary>Beyond so many, the scatter between the sensors of a model sets the band, and more lenders only cost time.</summary>
    public static int MostLenders => 30;

    /// <summary>The longest chain of peers from a station to a reference. The next link would be too wide to be of use.</summary>
    public static int MostLinks => 3;

    /// <summary>A station that names no peers and no model gets what <see cref="Calibrator.Calibrate"/> gives, and so does the paper's method.</summary>
    public async Task<CalibrationResult> CalibrateAsync(Station station, RainWindow window, CalibrationSettings settings) =>
        settings.Method == CalibrationMethod.Physical
            ? await LeanAsync(station, window, settings, MostLinks, isForLending: false)
            : await source.CalibrateAloneAsync(station, window, settings);

    /// <summary>The <see cref="CalibrationTimeline"/> of a station of the network.</summary>
    public async Task<IReadOnlyList<CalibrationEpoch>> TimelineAsync(Station station, Period wanted, CalibrationSettings settings) =>
        await CalibrationTimeline.BuildAsync(station, await source.ReadHoursAsync(station), wanted, window => CalibrateAsync(station, window, settings));

    /// <summary>What the recent rain of some stations gives to their model, for a source that keeps no results.</summary>
    public async Task<IReadOnlyList<ModelMember>> AsMembersAsync(IEnumerable<Station> stations)
    {
        var members = new List<ModelMember?>();
        foreach (var station in stations)
        {
            members.Add(MemberOf(station, await AloneAsync(station, RainWindow.Recent(station, await source.ReadHoursAsync(station), Period.Always), ForLending)));
        }

        return [.. members.OfType<ModelMember>()];
    }

    private static ModelMember? MemberOf(Station station, CalibrationResult result) =>
        result.Evidence is { LendsShape: true } evidence ? new ModelMember(station.Id, evidence, result.FromSpectra == true) : null;

    // Each round lets the peers lean one link farther, and no peer is asked with as many links as its asker has. So no station can confirm itself.
    private async Task<CalibrationResult> LeanAsync(Station station, RainWindow window, CalibrationSettings settings, int links, bool isForLending)
    {
        var own = await AloneAsync(station, window, settings);
        var shape = await ShapeForAsync(station, own);
        var result = PooledCurve.Of(own, station.Sensor, null, shape);
        if (station.Peers.Count == 0 || links == 0 || own.Threshold is null || (isForLending && result.Verdict == Verdict.Calibrated))
        {
            return Finished(result);
        }

        var search = await PeerSearch.StartAsync(source, await WithModelSpreadAsync(station), window, own);
        for (var farther = 0; farther < links && (farther == 0 || result.Verdict != Verdict.Calibrated); farther++)
        {
            if (await search.AddPeersAsync(peer => LentTimelineAsync(peer, window.Span!.Value, farther)))
            {
                result = search.Conclude(shape);
            }
        }

        return Finished(search.Explained(result));
    }

    // The station has its say by the rain in hand, which may not be its recent rain.
    private async Task<ModelShape?> ShapeForAsync(Station station, CalibrationResult own)
    {
        if (station.Sensor.Model is not { } model || own.FromSpectra is not { } reportsSizes)
        {
            return null;
        }

        var others = (await source.ReadMembersAsync(model)).Where(member => member.Id != station.Id);
        return ModelShape.For(station.Id, MemberOf(station, own) is { } self ? others.Append(self) : others, reportsSizes);
    }

    // A spread that the model lent is not the station's own statement, but it is known, and needs no advice.
    private static CalibrationResult Finished(CalibrationResult result) => result is { Model.LentSpread: true, Spread: { } spread }
        ? result with { Spread = spread with { Stated = false }, Reasons = [.. result.Reasons.Where(reason => reason != Advice.UnknownSpread)] }
        : result;

    private async Task<IReadOnlyList<CalibrationEpoch>> LentTimelineAsync(Station peer, Period wanted, int links) =>
        await CalibrationTimeline.BuildAsync(peer, await source.ReadHoursAsync(peer), wanted, async window =>
            lent.TryGetValue((peer.Id, window.Span, links), out var known) ? known
                : lent[(peer.Id, window.Span, links)] = await LeanAsync(peer, window, ForLending, links, isForLending: true));

    private async Task<CalibrationResult> AloneAsync(Station station, RainWindow window, CalibrationSettings settings)
    {
        if (settings.WithFigures || !alone.TryGetValue((station.Id, window.Span), out var result))
        {
            var withSpread = await WithModelSpreadAsync(station);
            result = await source.CalibrateAloneAsync(withSpread, window, settings);
            alone[(station.Id, window.Span)] = result = result with
            {
                Model = station.Sensor.Model is { } model ? new ModelUse(model, [], Fits: true, LentSpread: withSpread.Sensor.Spread != station.Sensor.Spread) : null,
                Spread = result.Spread ?? (withSpread.Sensor.Spread != station.Sensor.Spread ? SpreadEstimate.Of(withSpread.Sensor.Spread!) : null),
            };
        }

        return result;
    }

    // The median, so that one botched drip test does not spoil the model.
    private async Task<Station> WithModelSpreadAsync(Station station)
    {
        if (station.Sensor is not { Spread: null, Model: { } model })
        {
            return station;
        }

        if (!spreads.TryGetValue(model, out var spread))
        {
            var stated = (await source.ReadSpreadsAsync(model)).OrderBy(one => one.Value).ThenBy(one => one.Drips.Count).ToList();
            spreads[model] = spread = stated.ElementAtOrDefault(stated.Count / 2);
        }

        return station with { Sensor = station.Sensor with { Spread = spread } };
    }
}
