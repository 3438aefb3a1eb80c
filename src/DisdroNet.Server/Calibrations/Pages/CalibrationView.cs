using DisdroNet.Core;
using DisdroNet.Core.Calibration;
using DisdroNet.Formats;
using DisdroNet.Server.Dashboard.Charts;
using DisdroNet.Server.Stations;
using DisdroNet.Server.Storage;

namespace DisdroNet.Server.Calibrations.Pages;

/// <summary>All that the station's page shows of one calibration.</summary>
/// <param name="Faults">From the recent rain where the result is locked, since a lock does not stop the watch for faults.</param>
internal sealed record CalibrationView(CalibrationReply Result, IReadOnlyList<Flag> Faults)
{
    private const int HistoryPoints = 60;

    public required Answer Answer { get; init; }

    /// <summary>The curve, its band, the error surfaces and the wind.</summary>
    public required IReadOnlyList<Plot> Fit { get; init; }

    public required IReadOnlyList<Plot> Comparisons { get; init; }

    /// <summary>Null with fewer than two past results.</summary>
    public required Plot? Drift { get; init; }

    /// <param name="chosenId">A kept result; null for the one in force.</param>
    /// <returns>Null before the first calibration.</returns>
    public static async Task<CalibrationView?> LoadAsync(
        NetworkDb db, CalibrationPlots plots, ITrueCurves? truths, StationRow station, long? chosenId, CancellationToken cancellation)
    {
        var shown = chosenId is { } id
            ? new CalibrationReply(await db.ReadCalibrationAsync(station.Id, id, cancellation))
            : await db.FindInForceAsync(station, cancellation);
        if (shown is null)
        {
            return null;
        }

        var result = shown.ToResult();
        var recent = shown.Locked ? await db.FindLatestAsync(station.Id, cancellation) : null;
        var faults = (recent?.Document().ToResult() ?? result).Flags;
        var history = await db.ReadHistoryAsync(station.Id, shown.Method, Period.Always, HistoryPoints, cancellation);

        // A corrected setting moves the result, and that is no drift.
        history.RemoveAll(past => InstrumentsOf(past.Settings) != InstrumentsOf(shown.Settings));
        var evidence = await plots.ReadAsync(station.Id, shown.Id, cancellation);
        var truth = shown.To is { } end ? truths?.At(station.Id, end) : null;

        return new CalibrationView(shown, faults)
        {
            Answer = Answer.Of(result, faults, shown.Locked),
            Fit = [.. CurvePlots.Of([result], truth), .. EvidencePlots.Surfaces(evidence.Figures), .. EvidencePlots.AgainstWind(result.WindClasses)],
            Comparisons = [.. EvidencePlots.Comparisons(evidence.Comparison, result.Flags)],
            Drift = result.Curve is { } now && history.Count(past => past.Verdict != Verdict.Insufficient) > 1 ? CurvePlots.Drift(now, history) : null,
        };
    }

    /// <summary>With the comparisons on the span that the page's link asks for. An end that it leaves open is that of the result's rain.</summary>
    public CalibrationView Showing(DateTime? from, DateTime? to) => this with
    {
        Comparisons =
        [
            .. Comparisons.Select(plot => plot.X.Span is { } whole && new Period(from ?? whole.From, to ?? whole.To) is { IsEmpty: false } span
                ? plot with { X = plot.X with { Span = span } }
                : plot),
        ],
    };

    private static StationDocument InstrumentsOf(StationDocument settings) =>
        settings with { Name = null, Latitude = null, Longitude = null, Exclusions = null, SensorSwaps = null, Files = null, Peers = null };
}
