using DisdroNet.Signals.Audio.Filters;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// Finds the <see cref="Resonator"/> under which no force acts while the sensor rings. That is a linear regression of the signal on
/// its own derivatives. Each impact alone gives a start; all together, with other drops left out, give the answer.
/// </summary>
internal static class ResonatorFit
{
    private const int Rounds = 6;

    /// <summary>The force left in the ringing, over the drop's own, above which the sensor is not one resonance.</summary>
    private const double GreatestMisfit = 0.015;

    // Under the right model a drop only pushes, and at least seven in ten push the same way.
    private const double GreatestPull = 0.18;
    private const double LeastAgreement = 0.4;

    // A sensor near these limits must not change method with every fit.
    private const double Hysteresis = 1.4;

    // Noise in the derivatives pulls their coefficients towards zero. Taking out all of it would be total least squares,
    // which goes anywhere when a heavily damped sensor hides its inertia; the little that is left pulls to the safe side.
    private const double NoiseTakenOut = 0.95;

    // Half a hertz. No sound card's capacitor is slower, and a leak that is only noise would make the force wander.
    private const double LeastLeakPerS = 3;

    // Beyond 60 Hz it is no capacitor but a steeper filter, whose echoes would pass for drops.
    private const double GreatestLeakPerS = 380;

    /// <returns>Null where one resonance does not explain the ringing.</returns>
    public static Resonator? Of(IReadOnlyList<Ringing> impacts, Timebase timebase, double mainsHz, float step, bool fittedBefore)
    {
        var decays = impacts.Select(impact => new FreeDecay(impact, timebase, mainsHz)).ToList();
        var noise = FreeDecay.NoiseMoments(timebase);
        var starts = decays.ConvertAll(decay => Solve(decay.FirstMoments(), noise, FreeDecay.TermsWithoutLeak));
        var terms = Vector<double>.Build.Dense(FreeDecay.Terms, term => Robust.Median(starts.Select(start => start[term])));
        for (var round = 0; round < Rounds; round++)
        {
            var moments = decays.Select(decay => decay.Reweigh(terms)).Aggregate((sum, next) => sum + next);
            terms = Solve(moments, noise, FreeDecay.Terms);
            terms = FreeDecay.ResonatorOf(terms, polarity: 1).Leak >= LeastLeakPerS ? terms : Solve(moments, noise, FreeDecay.TermsWithoutLeak);
        }

        var rounding = step / Math.Sqrt(12) * FreeDecay.ResonatorOf(terms, polarity: 1).NoiseGain(Window.SmoothingS, timebase);
        var outcomes = decays.ConvertAll(decay => decay.Outcome(terms, leastNoise: rounding));
        var direction = outcomes.Average(outcome => outcome.Push > 0 ? 1.0 : -1);
        var (resonator, leeway) = (FreeDecay.ResonatorOf(terms, Math.Sign(direction)), fittedBefore ? Hysteresis : 1);
        var misfit = Robust.Median(outcomes.Select(outcome => outcome.Remainder / Math.Abs(outcome.Push)));
        var pull = Robust.Median(outcomes.Select(outcome => outcome.Pull / Math.Abs(outcome.Push)));
        var explains = misfit <= leeway * GreatestMisfit && pull <= leeway * GreatestPull && resonator.Leak <= leeway * GreatestLeakPerS;
        return explains && Math.Abs(direction) >= LeastAgreement ? resonator : null;
    }

    // The first term, the signal itself, has the coefficient 1; those beyond the ones in use have 0.
    private static Vector<double> Solve(Matrix<double> moments, Matrix<double> noiseMoments, int used)
    {
        var (observed, noise) = (moments.SubMatrix(0, used, 0, used), noiseMoments.SubMatrix(0, used, 0, used));

        // The least force, over the noise that comes with it, is the inverse of this matrix's greatest eigenvalue.
        var ratios = observed.Solve(noise);
        var leading = Vector<double>.Build.Dense(used, 1);
        for (var round = 0; round < 30; round++)
        {
            leading = (ratios * leading).Normalize(2);
        }

        var clean = observed - NoiseTakenOut / (ratios * leading).L2Norm() * noise;
        var rest = clean.SubMatrix(1, used - 1, 1, used - 1).Solve(-clean.Column(0, 1, used - 1));
        return Vector<double>.Build.Dense(FreeDecay.Terms, term => term == 0 ? 1 : term < used && double.IsFinite(rest[term - 1]) ? rest[term - 1] : 0);
    }
}
