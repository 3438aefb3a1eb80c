namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>
/// A sensor either follows a power law or it does not. Averaging over both (Hoeting et al. 1999) keeps the band narrow where the data
/// show no bend, and frees the curve where they do.
/// </summary>
internal static class BendPrior
{
    // A response to momentum has a bend of about 0.055 and one to energy about 0.095, because fall speed levels off.
    // An amplifier that compresses bends the curve the same way.
    private static readonly (double Weight, double Mean, double Sigma)[] Kinds = [(0.87, 0, 0.001), (0.12, 0.06, 0.02), (0.01, 0, 0.08)];

    /// <summary>The bend's mean and standard deviation, given what a fit with <see cref="Priors.FreeBendSigma"/> found.</summary>
    public static (double Mean, double Sigma) Weigh(double fitted, double sigma)
    {
        var precision = Math.Max(1 / (sigma * sigma) - 1 / Numeric.Square(Priors.FreeBendSigma), 1e-3);
        var measured = fitted / (sigma * sigma) / precision;
        var logEvidence = Numeric.Tabulate(Kinds.Length, i =>
        {
            var variance = Numeric.Square(Kinds[i].Sigma) + 1 / precision;
            return Math.Log(Kinds[i].Weight) - (Math.Log(variance) + Numeric.Square(measured - Kinds[i].Mean) / variance) / 2;
        });

        var (total, first, second) = (0.0, 0.0, 0.0);
        for (var i = 0; i < Kinds.Length; i++)
        {
            var weight = Math.Exp(logEvidence[i] - logEvidence.Max());
            var variance = 1 / (precision + 1 / Numeric.Square(Kinds[i].Sigma));
            var mean = variance * (measured * precision + Kinds[i].Mean / Numeric.Square(Kinds[i].Sigma));
            (total, first, second) = (total + weight, first + weight * mean, second + weight * (variance + mean * mean));
        }

        return (first / total, Math.Sqrt(second / total - Numeric.Square(first / total)));
    }
}
