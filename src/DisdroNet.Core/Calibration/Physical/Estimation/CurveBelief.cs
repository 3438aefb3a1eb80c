using DisdroNet.Core.Numerics;
using DisdroNet.Core.Sensing;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Physical.Estimation;

/// <summary>A normal distribution of the size, the exponent and the bend of Eq. E5, about a pivot.</summary>
internal sealed record CurveBelief(double Pivot, Gaussian Values)
{
    /// <summary>Shapes are compared about the amplitude of this drop, a usual median of the water, so that a sensor's gain has no part in them.</summary>
    public const double CommonPivotM = 1.8e-3;

    /// <summary>Two curves are held against each other at these values of ln x about that pivot: some 0.5 to 4 mm.</summary>
    private static readonly double[] Compared = [.. Enumerable.Range(0, 14).Select(i => -4 + 0.5 * i)];

    /// <summary>Far wider than any sensor. It only keeps evidence that is silent on a parameter a distribution.</summary>
    public static Gaussian Vague { get; } = Gaussian.Independent([0.4, 1, 0], [3, 1, 0.03]);

    public ResponseCurve Curve => ResponseCurve.Of(Pivot, Values.Mean.ToArray());

    public static CurveBelief Of(CurveEvidence evidence) => new(
        evidence.Pivot, new Gaussian(Vector<double>.Build.Dense([.. evidence.Values]), Matrix<double>.Build.DenseOfRowMajor(3, 3, evidence.Covariance)));

    /// <summary>The change of ln D by each parameter, with a row for each ln x about the pivot.</summary>
    public static Matrix<double> ShapesAt(IReadOnlyList<double> offsets) =>
        Matrix<double>.Build.Dense(offsets.Count, 3, (row, column) => Parameters.OfCurve[column].Curve!(offsets[row]));

    /// <summary>What is believed of any sensor's curve: the priors of the three parameters, with a part for each possibility of the bend.</summary>
    /// <param name="exponent">The prior of γ.</param>
    /// <param name="roughExponent">The γ that the data suggest, which tells what kind of sensor it may be.</param>
    public static GaussianMixture PriorOf(bool reportsSizes, Prior exponent, double roughExponent) => new(
    [
        .. Parameters.BendPrior(reportsSizes, roughExponent).Possibilities.Select(bend => (
            Math.Log(bend.Chance),
            Gaussian.Independent([Parameters.SizePrior.Mean, exponent.Mean, bend.Mean], [Parameters.SizePrior.Sigma, exponent.Sigma, bend.Sigma]))),
    ]);

    /// <summary>The nearest curves about another pivot.</summary>
    public CurveBelief About(double pivot) => new(pivot, Values.Mapped(ShapesAt(Compared).Solve(ShapesAt(Numeric.Less(Compared, Pivot - pivot)))));

    /// <summary>The power law that this and the prior of γ make likeliest.</summary>
    public Gaussian AsPowerLaw(bool reportsSizes) => PriorOf(reportsSizes, Parameters.ExponentPrior(reportsSizes), 1).Parts[0].Part.Given(Values);

    public CurveBelief AboutCommonPivot(bool reportsSizes) => About(ResponseCurve.Of(Pivot, AsPowerLaw(reportsSizes).Mean.ToArray()).LogAmplitudeOf(CommonPivotM));

    /// <summary>The mean variance of ln D from 0.5 to 4 mm that a covariance of the parameters about the common pivot amounts to.</summary>
    public static double VarianceOfSizes(Matrix<double> covariance) => (ShapesAt(Compared) * covariance).TransposeAndMultiply(ShapesAt(Compared)).Trace() / Compared.Length;

    /// <summary>The covariance of the parameters that comes nearest to another sensor's error modes, at equal sizes.</summary>
    public Matrix<double> CovarianceLike(CalibrationCurve other)
    {
        var (curve, shapes) = (Curve, ShapesAt(Compared));
        var places = Array.ConvertAll(Compared, offset => Nearest(other, curve.LogSizeOf(Pivot + offset)));
        var modes = shapes.Solve(Matrix<double>.Build.Dense(
            places.Length, Math.Max(1, other.ErrorModes.Count), (row, mode) => other.ErrorModes.ElementAtOrDefault(mode)?[places[row]] ?? 0));
        return modes.TransposeAndMultiply(modes);
    }

    public CurveEvidence ToEvidence() => new(Pivot, Values.Mean.ToArray(), Values.Covariance.ToRowMajorArray());

    private static int Nearest(CalibrationCurve curve, double logSize) =>
        Enumerable.Range(0, curve.Points.Count).MinBy(i => Math.Abs(SizeGrid.LogSizeOf(curve.Points[i].DiameterM) - logSize));
}
