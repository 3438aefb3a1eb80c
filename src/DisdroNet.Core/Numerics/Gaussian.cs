using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Numerics;

/// <summary>A normal distribution of a few variables.</summary>
internal sealed record Gaussian(Vector<double> Mean, Matrix<double> Covariance)
{
    public static Gaussian Independent(double[] means, double[] sigmas) => new(Vector<double>.Build.Dense(means), Variances(sigmas));

    public static Matrix<double> Variances(params double[] sigmas) => Matrix<double>.Build.DenseOfDiagonalArray(Numeric.Times(sigmas, sigmas));

    /// <summary>The distribution whose inverse covariance is a matrix, and whose mean times that matrix is a vector.</summary>
    public static Gaussian FromInformation(Matrix<double> information, Vector<double> weightedMean)
    {
        var covariance = information.Inverse();
        return new Gaussian(covariance * weightedMean, covariance);
    }

    public Gaussian Mapped(Matrix<double> map) => new(map * Mean, map * Covariance.TransposeAndMultiply(map));

    public Gaussian Widened(Matrix<double> by) => this with { Covariance = Covariance + by };

    /// <summary>This distribution after an independent measurement of the variables, or of a linear map of them.</summary>
    public Gaussian Given(Gaussian measured, Matrix<double>? map = null)
    {
        var along = map is null ? Covariance : map * Covariance;
        var expected = map is null ? this : Mapped(map);
        var gain = (expected.Covariance + measured.Covariance).Solve(along).Transpose();
        return new Gaussian(Mean + gain * (measured.Mean - expected.Mean), Covariance - gain * along);
    }

    /// <summary>The χ² of the difference from an independent measurement of the same variables.</summary>
    public double DistanceTo(Gaussian other) => (Mean - other.Mean) * (Covariance + other.Covariance).Solve(Mean - other.Mean);

    /// <summary>ln of the density of such a measurement, but for a constant.</summary>
    public double LogDensityOf(Gaussian other) => -(DistanceTo(other) + Math.Log((Covariance + other.Covariance).Determinant())) / 2;
}

/// <summary>Normal distributions, one of which holds.</summary>
internal sealed record GaussianMixture(IReadOnlyList<(double LogWeight, Gaussian Part)> Parts)
{
    public double LogTotal => Parts.Max(part => part.LogWeight) is var most ? most + Math.Log(Parts.Sum(part => Math.Exp(part.LogWeight - most))) : 0;

    /// <summary>Each weight is multiplied by the density of the measurement, so that <see cref="LogTotal"/> tells how likely that was.</summary>
    public GaussianMixture Given(Gaussian measured, Matrix<double>? map = null) => new(
    [
        .. Parts.Select(entry =>
            (entry.LogWeight + (map is null ? entry.Part : entry.Part.Mapped(map)).LogDensityOf(measured), entry.Part.Given(measured, map))),
    ]);

    /// <summary>The same, with weights that add up to a chance.</summary>
    public GaussianMixture Weighing(double chance)
    {
        var change = Math.Log(chance) - LogTotal;
        return new([.. Parts.Select(entry => (entry.LogWeight + change, entry.Part))]);
    }

    public GaussianMixture Or(GaussianMixture other) => new([.. Parts, .. other.Parts]);

    /// <summary>The normal distribution with the same mean and covariance.</summary>
    public Gaussian Merged()
    {
        var shares = Numeric.SharesOf([.. Parts.Select(entry => entry.LogWeight)]);
        var mean = Parts.Select((entry, i) => shares[i] * entry.Part.Mean).Aggregate((sum, next) => sum + next);
        var covariances = Parts.Select((entry, i) => shares[i] * (entry.Part.Covariance + (entry.Part.Mean - mean).OuterProduct(entry.Part.Mean - mean)));
        return new Gaussian(mean, covariances.Aggregate((sum, next) => sum + next));
    }
}
