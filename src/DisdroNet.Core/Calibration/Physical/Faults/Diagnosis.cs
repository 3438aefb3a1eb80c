using DisdroNet.Core.Calibration.Physical.Drops;
using DisdroNet.Core.Calibration.Physical.References;

namespace DisdroNet.Core.Calibration.Physical.Faults;

/// <summary>
/// Names the fault behind a shift. If a second reference shifts with the first, the sensor is at fault; if not, the first reference is.
/// Without a second, the shift's sign and shape must decide.
/// </summary>
internal sealed class Diagnosis(Shift shift, RatioSeries? witness, DropRecord drops)
{
    /// <summary>A lasting change needs this many blocks on each side.</summary>
    private const int FewestBlocksAtStep = 3;

    /// <summary>A gauge that is out by fewer tips than this has had a hiccup, and needs no visit.</summary>
    private const double FewestTipsToReport = 2;

    // False peaks that go on unnoticed in heavy rain add this share to it, and shift drop sizes by about this much for each share.
    private const double LeastHiddenNoise = 0.03;
    private const double SizeErrorPerNoise = 0.2;
    private const string HiddenNoise = "False peaks may have gone on unnoticed in the heavy rain beside the flagged period. Exclude that whole shower.";

    private enum Blame
    {
        Unknown,
        Sensor,
        Reference,
    }

    private Reference Reference => shift.Series.Reference;

    public Finding Conclude()
    {
        var blame = AssignBlame();
        return StepOrEdgeFault(blame) ?? Passing(shift, blame);
    }

    private static double PowerOf(RatioSeries series) => series.Residuals.Moments.MeanPower;

    private Blame AssignBlame()
    {
        if (witness?.ShiftIn(shift.Period) is not { } seen || witness.Reference.IsShared)
        {
            return Blame.Unknown;
        }

        // The least that a fault of the sensor would show there. False peaks are often large, which a low moment feels less.
        var expected = 0.7 * Math.Abs(shift.Value) * Math.Min(1, PowerOf(witness) / PowerOf(shift.Series));
        var (along, sigma) = (seen.Value * Math.Sign(shift.Value), Numeric.Hypot(seen.Sigma, 0.01));
        return along > expected / 2 ? (along > 2 * sigma ? Blame.Sensor : Blame.Unknown) : expected - along > 2 * sigma ? Blame.Reference : Blame.Unknown;
    }

    private Finding? StepOrEdgeFault(Blame blame)
    {
        if (!shift.IsAtEdge || blame == Blame.Reference || Math.Min(shift.Count, shift.Complement.Count) < FewestBlocksAtStep)
        {
            return null;
        }

        var (high, low) = shift.Value > 0 ? (shift, shift.Complement) : (shift.Complement, shift);
        var (noise, fog) = (new FaultShape(high), blame == Blame.Unknown && Reference is ExtinctionReference ? new FaultShape(low) : null);
        if (fog is { IsAdditive: true } && fog.AdditiveAdvantage > noise.AdditiveAdvantage)
        {
            return Passing(low, blame);
        }

        if (noise.IsAdditive)
        {
            return Passing(high, blame);
        }

        // A gauge cannot catch too much, so a sensor that falls against it has changed. Any other step may be a fault that has not ended.
        var later = shift.First == 0 ? shift.Complement : shift;
        var isCertain = blame == Blame.Sensor ? later.Value < 0 || noise.AdditiveAdvantage < -6 : Reference is GaugeReference && later.Value < 0;
        return GainStep.At(later, blame == Blame.Sensor ? witness?.ShiftIn(later.Period) : null, PowerOf(shift.Series), isCertain);
    }

    private Finding Passing(Shift fault, Blame blame)
    {
        var shape = new FaultShape(fault);
        var kind = (Reference, IsSensorHigh: fault.Value > 0, blame) switch
        {
            (_, true, Blame.Sensor) => FlagKind.SensorNoise,
            (_, false, Blame.Sensor) => FlagKind.SensorOutage,
            (GaugeReference, true, Blame.Unknown) when shape.IsAdditive || IsSteady(fault.Period) => FlagKind.SensorNoise,
            (GaugeReference, true, _) => FlagKind.GaugeBlocked,
            (GaugeReference, false, Blame.Unknown) => FlagKind.SensorOutage,
            (ExtinctionReference, false, _) => FlagKind.Fog,
            (ExtinctionReference, true, _) when shape.IsAdditive || IsSteady(fault.Period) => FlagKind.SensorNoise,
            _ => FlagKind.ReferencesDisagree,
        };
        var culprit = kind is FlagKind.SensorNoise or FlagKind.SensorOutage ? null : Reference;
        var (likely, possible) = shape.Extent(isUsuallyAdditive: kind is FlagKind.Fog or FlagKind.SensorNoise);
        var flag = blame != Blame.Sensor && IsSlight(fault) ? null : new Flag(kind, likely, Describe(kind, fault));
        var hidden = flag?.Kind == FlagKind.SensorNoise ? shape.HiddenBeside(possible) : 0;
        return new Finding(flag, possible, culprit) { Doubt = hidden > LeastHiddenNoise ? new Doubt(SizeErrorPerNoise * hidden, HiddenNoise) : null };
    }

    private bool IsSlight(Shift fault)
    {
        var caught = fault.Series.Blocks[fault.First..fault.End].Sum(block => block.Reading.Amount);
        return Reference is GaugeReference gauge && caught * Math.Abs(Math.Exp(fault.Value) - 1) < FewestTipsToReport * gauge.Tips.QuantumM;
    }

    // Rain never keeps to one rate for long; interference does.
    private bool IsSteady(Period period)
    {
        const int parts = 12;
        var part = period.Duration / parts;
        var counts = Numeric.Tabulate(parts, i => drops.CountIn(new Period(period.From + i * part, period.From + (i + 1) * part)));
        var usual = Numeric.Median(counts);
        var deviation = Numeric.Median(Numeric.Tabulate(parts, i => Math.Abs(counts[i] - usual)));
        return period.Duration > TimeSpan.FromMinutes(30) && usual >= 10 && deviation < 1.3 * Math.Sqrt(usual);
    }

    private string Describe(FlagKind kind, Shift fault) => kind switch
    {
        FlagKind.SensorNoise =>
            $"The sensor reported more than the {Reference.Name} can account for, as it does with false peaks. These data were left out.",
        FlagKind.SensorOutage =>
            $"The sensor reported only {Wording.Percent(Math.Exp(fault.Value))} of the rain that the {Reference.Name} saw. These data were left out.",
        FlagKind.GaugeBlocked =>
            $"The gauge caught only {Wording.Percent(Math.Exp(-fault.Value))} of the rain that the sensor saw. Its data were left out; check the funnel.",
        FlagKind.Fog => "There was more extinction than the rain can explain, as in fog or with a wet window. The extinction was left out.",
        _ => $"The {Reference.Name} read {Wording.Percent(Math.Exp(-fault.Value))} of what the sensor leads one to expect. Its data were left out.",
    };
}
