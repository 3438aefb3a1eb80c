namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>The law that the data and the priors give, with the covariance of its parameters.</summary>
internal sealed class Solution
{
    /// <summary>Drift is fitted only where it stands out by this much, since it takes the place of what drop size could tell.</summary>
    private const double DriftSigmas = 3.5;

    /// <summary>A smaller drift, in ln D, is within the ordinary wander of the references.</summary>
    private const double LeastDrift = 0.025;

    /// <param name="bent">A fit with the bend free.</param>
    public Solution(Fit bent)
    {
        var withBend = bent.CovarianceWith(Parameter.Bend);
        var (bend, sigma) = BendPrior.Weigh(bent.Values[Parameter.Bend], Math.Sqrt(withBend[Parameter.Bend]));
        Fit = bent.With(bent.Priors with { Bend = bend });

        // The bend is held in the last fit, so its uncertainty is put back along the direction in which it moves the other parameters.
        var along = Numeric.Tabulate(ResponseLaw.ParameterCount, i => sigma * withBend[i] / withBend[Parameter.Bend]);
        Covariance = new double[along.Length, along.Length];
        for (var i = 0; i < along.Length; i++)
        {
            var held = Fit.CovarianceWith(i);
            for (var j = 0; j < along.Length; j++)
            {
                Covariance[i, j] = held[j] + along[i] * along[j];
            }
        }
    }

    public Fit Fit { get; }

    /// <summary>Of size, ln γ, bend and twist.</summary>
    public double[,] Covariance { get; }

    /// <summary>Frees the bend, and the drift too if the data show one.</summary>
    public static Fit Free(Fit powerLaw)
    {
        var drifting = powerLaw.With(new Priors(Bend: null, AllowsDrift: true));
        var drift = Math.Abs(drifting.Values[Parameter.Drift]);
        var isReal = drift > Math.Max(LeastDrift, DriftSigmas * drifting.SigmaOf(Parameter.Drift));
        return isReal ? drifting : drifting.With(drifting.Priors with { AllowsDrift = false });
    }
}
