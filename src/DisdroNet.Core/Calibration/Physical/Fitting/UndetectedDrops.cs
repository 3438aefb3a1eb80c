namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>
/// Estimates what a reference sees of the drops below the sensor's threshold. The count just above the threshold is carried down along
/// a gamma spectrum (Ulbrich 1983) that falls off as steeply as the block's own drops do.
/// </summary>
internal sealed class UndetectedDrops
{
    /// <summary>The drops within this much of the threshold, in ln D, make up the count just above it.</summary>
    private const double EdgeWidth = 0.3;
    private const double HighestThreshold = 0.5;

    private readonly double[] edgeWeights;
    private readonly double[] heights;

    // For each of the kernel's spectra, from the flattest: its mean height above the threshold, and what lies below for each drop at the edge.
    private readonly double[] meanHeights;
    private readonly double[] logAmounts;

    /// <param name="logSizes">Of each bin.</param>
    public UndetectedDrops(MomentKernel kernel, double[] logSizes, double logThresholdSize)
    {
        var threshold = Math.Clamp(logThresholdSize, MomentKernel.LogSizeAt(1), HighestThreshold);
        heights = Numeric.Tabulate(logSizes.Length, bin => Math.Max(0, logSizes[bin] - threshold));
        edgeWeights = Numeric.Tabulate(logSizes.Length, bin => EdgeWeight(heights[bin]));

        var gridHeights = Numeric.Tabulate(kernel.Amounts.Length, i => MomentKernel.LogSizeAt(i) - threshold);
        var detected = Numeric.Tabulate(gridHeights.Length, i => Math.Clamp(0.5 + gridHeights[i] / MomentKernel.Spacing, 0, 1));
        var edge = Numeric.Tabulate(gridHeights.Length, i => detected[i] * EdgeWeight(gridHeights[i]));
        var missed = Numeric.Tabulate(gridHeights.Length, i => (1 - detected[i]) * kernel.Amounts[i]);
        var (spectra, detectedHeights) = (kernel.GammaSpectra, Numeric.Times(detected, gridHeights));
        meanHeights = Numeric.Tabulate(spectra.Length, i => Numeric.Dot(spectra[i], detectedHeights) / Numeric.Dot(spectra[i], detected));
        logAmounts = Numeric.Tabulate(spectra.Length, i => Math.Log(Numeric.Dot(spectra[i], missed) / Numeric.Dot(spectra[i], edge)));
    }

    public double AmountGiven(double[] countsByBin)
    {
        var height = Numeric.Dot(countsByBin, heights) / Math.Max(Numeric.Sum(countsByBin), 1);
        var steeper = 1;
        while (steeper < meanHeights.Length - 1 && meanHeights[steeper] > height)
        {
            steeper++;
        }

        var share = Math.Clamp((meanHeights[steeper - 1] - height) / (meanHeights[steeper - 1] - meanHeights[steeper]), 0, 1);
        return Numeric.Dot(countsByBin, edgeWeights) * Math.Exp(double.Lerp(logAmounts[steeper - 1], logAmounts[steeper], share));
    }

    private static double EdgeWeight(double height) => Math.Clamp(1 - height / EdgeWidth, 0, 1);
}
