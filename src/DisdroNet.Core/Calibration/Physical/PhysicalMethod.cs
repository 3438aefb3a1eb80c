using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Calibration.Physical.References;
using DisdroNet.Core.Calibration.Physical.Reporting;
using DisdroNet.Core.Calibration.Physical.Screening;
using DisdroNet.Core.Numerics;
using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;

namespace DisdroNet.Core.Calibration.Physical;

/// <summary>Calibrates a sensor against whatever references its station has, in the steps of docs/estimator.md.</summary>
internal static class PhysicalMethod
{
    public static CalibrationResult Calibrate(Station station, Observations observations, bool withFigures, LeastSquares solver)
    {
        var result = new CalibrationResult(CalibrationMethod.Physical) { Span = observations.Span };
        if (DropRecord.Of(station.Sensor, observations) is not { } drops)
        {
            return result with { Reasons = [Advice.NoDrops] };
        }

        var weather = new WeatherRecord(observations.Weather.Span);
        var (frost, problem) = (new Frost(weather), new Problem(station.Sensor, drops, weather));
        var pairings = Reference.AllOf(station, observations).ConvertAll(reference => new Pairing(station, reference, drops, problem, weather, frost));
        result = result.WithArtefacts(station.Sensor, drops) with { WindThresholds = problem.WindThresholds, Flags = [.. frost.FlagsFor(drops, observations.Tips)] };
        if (pairings.Count == 0)
        {
            return result with { Reasons = [$"{Advice.NoReference} {Advice.FarClock}"] };
        }

        var collocations = pairings.ConvertAll(pairing => pairing.Collocation);
        var search = new FaultSearch(problem with { Collocations = collocations }, drops, solver);
        List<Flag> flags = [.. result.Flags, .. pairings.SelectMany(pairing => pairing.Flags), .. search.Flags];
        var step = flags.FindAll(flag => flag.Kind == FlagKind.GainStep).MaxBy(flag => flag.Period.From.Ticks);
        result = result with
        {
            Flags = InOrder(flags),
            Span = step is null ? result.Span : result.Span!.Value with { From = step.Period.Middle() },
            GaugeClockAhead = collocations.Find(collocation => collocation.Reference is GaugeReference)?.ClockAhead ?? TimeSpan.Zero,
        };
        result = search.Fit is { } screened
            ? Conclude(result, screened, [.. search.Allowances, .. DutyCycle.AllowancesFor(observations.Peaks.Span)], withFigures, station.IsPooled)
            : result with { Reasons = Advice.TooLittle(collocations, flags) };
        return result.Verdict != Verdict.Calibrated && pairings.Exists(pairing => pairing.LostMuch)
            ? result with { Reasons = [.. result.Reasons, Advice.LostRecords] }
            : result;
    }

    private static CalibrationResult Conclude(CalibrationResult result, Fit screened, List<Allowance> allowances, bool withFigures, bool withEvidence)
    {
        var free = screened.Refit(screened.Problem with { IsScreening = false, RoughExponent = screened.ValueOf(Parameters.Exponent) });
        var scales = new ScaleCheck(new ModelAverage(free));
        free = free.Refit(free.Problem with { Collocations = scales.Collocations });
        var solution = new ModelAverage(free);
        allowances = [.. allowances, .. scales.Allowances, .. Advice.ForStop(solution.StopReason)];
        var (fit, curve) = (solution.Fit, Band.CurveOf(solution, allowances));
        result = result with
        {
            Flags = InOrder([.. result.Flags, .. scales.Flags, .. SensorReport.Saturation(fit)]),
            RainDepthM = fit.References.Max(reference => Numeric.Sum(reference.Rain.DepthsM)),
            BackgroundExtinctionPerM = BackgroundExtinctionIn(fit),
            Evidence = withEvidence ? EvidenceReport.EvidenceOf(free, allowances) : null,
            Sources = [EvidenceReport.SourceOf(fit)],
        };
        if (!(curve.WidestHalfWidth <= CalibrationResult.CalibratedHalfWidth))
        {
            result = result with { Reasons = Advice.ForWideBand(fit, curve, result.RainDepthM, allowances, result.Flags) };
        }

        return !Band.IsWorthGiving(curve, result) ? result : result.WithGainAndSpread(solution) with
        {
            Curve = curve,
            Law = Band.NearestPowerLaw(curve),
            Reasons = [.. result.Reasons, .. Advice.Assumptions(fit)],
            Efficiency = scales.Efficiency,
            WindClasses = WindReport.Of(fit),
            Figures = withFigures ? new CalibrationFigures([ObjectiveSurface.Of(fit)], []) : null,
        };
    }

    private static double BackgroundExtinctionIn(Fit fit) => fit.References.Find(reference => reference.Reference is ExtinctionReference) is { } meter
        ? Numeric.Mean(meter.Rain.ByBlock(block =>
            (block.Reading.Background + fit.ValueOf(Parameters.Background, meter.Reference) * block.Reading.BackgroundUncertainty) / block.Reading.Seconds))
        : 0;

    private static Flag[] InOrder(IEnumerable<Flag> flags) => [.. flags.OrderBy(flag => flag.Period.From.Ticks)];
}
