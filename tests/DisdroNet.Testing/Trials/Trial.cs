using DisdroNet.Core;
using DisdroNet.Core.Calibration;

namespace DisdroNet.Testing.Trials;

/// <summary>A calibration beside the truth.</summary>
/// <param name="Faults">What went wrong and when. A gain step's period is empty.</param>
public sealed record Trial(CalibrationResult Result, TrueLaw Truth, IReadOnlyList<(FlagKind Kind, Period Period)> Faults)
{
    private static readonly TimeSpan StepTolerance = TimeSpan.FromMinutes(10);

    /// <summary>Infinite where there is no curve.</summary>
    public double SizeError => Result.Curve is { } curve ? Truth.SizeError(curve) : double.PositiveInfinity;

    /// <summary>The worst miss in the band's own standard deviations. One station in twenty lies outside its band, but hardly any beyond 3.</summary>
    public double LargestSigmas => Truth.Points.Max(point =>
    {
        var found = Result.Curve!.At(point.Amplitude);
        return CalibrationCurve.BandSigmas * Math.Abs(Math.Log(found.DiameterM / point.DiameterM)) / Math.Log(found.HighM / found.DiameterM);
    });

    /// <summary>Called calibrated, and out by more than that verdict allows.</summary>
    public bool IsConfidentAndWrong => Result.Verdict == Verdict.Calibrated && SizeError > CalibrationResult.CalibratedHalfWidth;

    public bool FindsEveryFault => Faults.All(fault => IsFlagged(fault.Kind, fault.Period));

    /// <summary>Whether flags of the kind share over half of their time and the fault's, or lie at its instant.</summary>
    private bool IsFlagged(FlagKind kind, Period period)
    {
        var flagged = Result.Flags.Where(flag => flag.Kind == kind).Select(flag => flag.Period).ToList();
        var shared = flagged.Sum(flag => flag.Intersect(period).Duration.TotalSeconds);
        return period.IsEmpty
            ? flagged is [var step] && step.From - StepTolerance <= period.From && period.From <= step.To + StepTolerance
            : shared > (flagged.Sum(flag => flag.Duration.TotalSeconds) + period.Duration.TotalSeconds - shared) / 2;
    }
}
