using DisdroNet.Core.Series;

namespace DisdroNet.Core.Calibration.Lane2014;

/// <summary>One cause of error in a curve.</summary>
/// <param name="Cause">A noun phrase for the user.</param>
/// <param name="Modes">Independent errors, each one standard deviation of ln D as a function of the amplitude.</param>
internal sealed record ErrorSource(string Cause, params IReadOnlyList<Func<double, double>> Modes)
{
    public double SigmaAt(double amplitude) => Math.Sqrt(Modes.Sum(mode => Math.Pow(mode(amplitude), 2)));
}

/// <summary>
/// How wrong an answer of the paper's estimators can be: its distance from the <see cref="MomentBalance"/>, and every error of that
/// balance. A small error in either moment needs a large change of γ to make up for it, which is why the sum is wide.
/// </summary>
internal sealed class ErrorBudget
{
    private const double FallSpeedUncertainty = 0.01;
    private const double UncertaintyPerMetreAway = 0.03 / 1000;

    /// <summary>An instrument's Qe lies between 1 and 2, and the paper takes 2.</summary>
    private const double UnknownEfficiencyUncertainty = 0.4;

    /// <summary>κ in ln V = ln a + γ·ln x + κ·(ln x)². A sensor that responds to momentum is within two of these.</summary>
    private const double CurvatureUncertainty = 0.004;

    /// <summary>How much more water a clipped peak's drop may have held.</summary>
    private const double ClippedWaterUncertainty = 0.5;

    private const double DisagreementSigmas = 2.5;

    private readonly FramedRain rain;
    private readonly MomentBalance balance;
    private readonly PowerLaw law;
    private readonly double pivot;

    // The change of γ that undoes a relative excess of the sensor's extinction, and the excess that one of water brings with it.
    private readonly double gammaPerExtinction;
    private readonly double extinctionPerWater;

    public ErrorBudget(FramedRain rain, CalibrationCurve answer)
    {
        const double nudge = 0.01;
        (this.rain, balance) = (rain, new MomentBalance(rain));
        var trendFree = balance.TrendFreeExponent();
        law = balance.LawWith(rain.HasLaser ? balance.BalancedExponent() : trendFree.Gamma);
        pivot = MeanOverWater(Math.Log);
        if (rain.HasLaser)
        {
            var excess = balance.ExtinctionExcess(law);
            gammaPerExtinction = nudge / (excess - balance.ExtinctionExcess(balance.LawWith(law.Gamma + nudge)));
            extinctionPerWater = (balance.ExtinctionExcess(law with { A = law.A * Math.Exp(nudge) }) - excess) / nudge;
        }

        var sources = SensorAndGaugeSources().Concat(rain.HasLaser ? LaserSources() : []).ToList();
        var gammaVariance = sources.SelectMany(source => source.Modes).Sum(mode => Math.Pow(GammaChangeOf(mode), 2));
        var gap = trendFree.Gamma - law.Gamma;
        ReferencesDisagree = Math.Abs(gap) > DisagreementSigmas * Math.Sqrt(gammaVariance + trendFree.Error * trendFree.Error);
        if (ReferencesDisagree || !rain.HasLaser)
        {
            sources.Add(rain.HasLaser
                ? new ErrorSource("the disagreement of the gauge and the laser", Tilt(gap))
                : new ErrorSource("the want of a laser", Tilt(trendFree.Error)));
        }

        sources.Add(new ErrorSource(
            "the paper's simplifications (power-law fall speeds, no dead time or tipping loss, least squares)",
            amplitude => Math.Log(answer.At(amplitude).DiameterM / law.DiameterOf(amplitude))));
        Sources = sources;
    }

    public IReadOnlyList<ErrorSource> Sources { get; }

    /// <summary>Whether the laser's level asks for another γ than the gauge does by itself, beyond their errors.</summary>
    public bool ReferencesDisagree { get; }

    private IEnumerable<ErrorSource> SensorAndGaugeSources()
    {
        var gauge = double.Hypot(rain.Gauge.ScaleUncertainty, UncertaintyPerMetreAway * rain.Gauge.DistanceM);
        yield return new("the gauge's scale", Undo(gauge, 0));
        yield return new("the scatter between tip intervals", [.. balance.Scatter(law).Select(block => Undo(block.Water, block.Extinction))]);

        var drift = balance.LatestExcess(law);
        yield return new("a gain that may have changed", _ => drift / 3);

        // If N(D) is flat there, the unseen drops have the cross-section of those up to twice the smallest volume that is seen.
        var nearThreshold = rain.AllDrops.Quantile(0.002) * Math.Pow(2, 1 / law.Gamma);
        double IsSmall(double amplitude) => amplitude < nearThreshold ? 1 : 0;
        yield return new("the drops below the sensor's threshold", Undo(MeanOverWater(IsSmall) / 2, MeanOverExtinction(IsSmall)));

        var clipped = MeanOverWater(amplitude => amplitude >= Peak.SaturatedAmplitude ? ClippedWaterUncertainty : 0);
        yield return new("clipped peaks", Undo(clipped, 0));

        double Bend(double amplitude) => CurvatureUncertainty * Math.Pow(Math.Log(amplitude) - pivot, 2);
        var unbend = Undo(MeanOverWater(Bend), extinctionPerWater * MeanOverExtinction(Bend));
        yield return new("a response that may be no power law", amplitude => Bend(amplitude) / 3 + unbend(amplitude));
    }

    private IEnumerable<ErrorSource> LaserSources()
    {
        var laser = rain.Station.Extinction;
        yield return new("the laser's scale", Undo(0, double.Hypot(laser.ScaleUncertainty, UncertaintyPerMetreAway * laser.DistanceM)));
        yield return new("the fall speeds", Undo(0, FallSpeedUncertainty));
        if (laser.Efficiency is null)
        {
            yield return new("the laser's unknown efficiency, taken as 2", Undo(0, UnknownEfficiencyUncertainty));
        }
    }

    /// <summary>The change of ln D that takes relative excesses of water and extinction out of the sensor's totals.</summary>
    private Func<double, double> Undo(double water, double extinction)
    {
        var tilt = Tilt(gammaPerExtinction * (extinction - extinctionPerWater * water));
        return amplitude => tilt(amplitude) - water / 3;
    }

    /// <summary>The change of ln D with a change of γ that keeps the water.</summary>
    private Func<double, double> Tilt(double gammaChange) => amplitude => gammaChange * (Math.Log(amplitude) - pivot) / 3;

    /// <summary>The inverse of <see cref="Tilt"/>, from the slope at the pivot.</summary>
    private double GammaChangeOf(Func<double, double> mode) => 3 * (mode(Math.Exp(pivot + 0.5)) - mode(Math.Exp(pivot - 0.5)));

    private double MeanOverWater(Func<double, double> ofAmplitude) => Mean(ofAmplitude, balance.DepthOf);

    private double MeanOverExtinction(Func<double, double> ofAmplitude) => Mean(ofAmplitude, balance.MomentOf);

    private double Mean(Func<double, double> ofAmplitude, Func<double, double> weightOf) =>
        balance.AllDrops.Sum(x => ofAmplitude(x) * weightOf(law.DiameterOf(x))) / balance.AllDrops.Sum(x => weightOf(law.DiameterOf(x)));
}
