using DisdroNet.Core.Calibration.Physical.Estimation;
using DisdroNet.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>Eq. E26: the exponent and the bend that the sensors of one model share, as all but one of them show it.</summary>
internal sealed class ModelShape
{
    /// <summary>The chance that a sensor is of the model that it is said to be. A judgement.</summary>
    private const double ChanceOfFit = 0.85;

    /// <summary>One that is not is still a sensor of the kind, with a γ within about this of the model's. That makes it hard to tell, and the band wide enough.</summary>
    private const double OtherExponentSigma = 0.12;

    /// <summary>Members are first sorted with this multiple of the least scatter, so that one odd sensor is not taken for scatter among all.</summary>
    private const double SortingScatter = 2;

    private static readonly Matrix<double> ShapeOfCurve = Matrix<double>.Build.DenseOfArray(new double[,] { { 0, 1, 0 }, { 0, 0, 1 } });

    /// <summary>The least by which γ and κ differ between sensors of one model: 0.7% in diameter at 0.5 mm. A judgement.</summary>
    private static readonly Matrix<double> LeastScatter = Gaussian.Variances(0.005, 0.0002);

    /// <summary>Multiples of it, and their chances.</summary>
    private static readonly (double Multiple, double Chance)[] Scatters = [(1, 0.7), (2, 0.17), (4, 0.09), (8, 0.04)];

    /// <summary>The members' references and rain are alike, so some of their error does not average out. Tried in <c>tests/bench peers</c>.</summary>
    private static readonly Matrix<double> SharedError = Gaussian.Variances(0.005, 0.0007);

    private readonly bool reportsSizes;
    private readonly Gaussian shape;

    private ModelShape(List<Lender> lenders, Matrix<double> scatter, bool reportsSizes)
    {
        (Lenders, this.reportsSizes) = (lenders, reportsSizes);
        shape = lenders.Select(lender => lender.Shape.Widened(scatter)).Aggregate((pooled, next) => pooled.Given(next)).Widened(scatter + SharedError);
    }

    public List<Lender> Lenders { get; }

    /// <summary>The members that lend, with the best known shapes first.</summary>
    public static List<Lender> LendersAmong(IEnumerable<ModelMember> members, bool reportsSizes) =>
    [
        .. members.Where(member => member.Evidence.LendsShape && member.FromSpectra == reportsSizes)
            .OrderBy(member => member.Evidence.ExponentVariance()).ThenBy(member => member.Id, StringComparer.Ordinal)
            .Take(NetworkCalibrator.MostLenders)
            .Select(member => new Lender(member, CurveBelief.Of(member.Evidence).AboutCommonPivot(reportsSizes).Values.Mapped(ShapeOfCurve))),
    ];

    /// <summary>The shape that the others lend to one sensor. Null where there are none.</summary>
    /// <param name="members">With that sensor, if it lends, since it has a say in which of them agree.</param>
    public static ModelShape? For(string id, IEnumerable<ModelMember> members, bool reportsSizes)
    {
        var agreeing = LendersAmong(members, reportsSizes);
        while (agreeing.Count > 2 && LeastFitting(agreeing, reportsSizes) is { Chance: < 0.5 } odd)
        {
            agreeing.Remove(odd.Lender);
        }

        var others = agreeing.FindAll(lender => lender.Member.Id != id);
        return others.Count == 0 ? null : new ModelShape(others, ScatterAmong(agreeing), reportsSizes);
    }

    /// <returns>The curve, allowing that the sensor may not be of this model, and the chance that it is.</returns>
    public (Gaussian Curve, double ChanceOfFit) Given(Gaussian evidence)
    {
        var (ofModel, other) = Hypotheses(shape, reportsSizes);
        (ofModel, other) = (ofModel.Given(evidence), other.Given(evidence));
        return (ofModel.Or(other).Merged(), ChanceOfFirst(ofModel, other));
    }

    private static (GaussianMixture OfModel, GaussianMixture Other) Hypotheses(Gaussian shape, bool reportsSizes)
    {
        var anyExponent = Parameters.ExponentPrior(reportsSizes);
        var powerLaw = CurveBelief.PriorOf(reportsSizes, anyExponent, 1).Parts[0].Part.Given(shape, ShapeOfCurve);
        var (exponent, sigma) = (powerLaw.Mean[1], Numeric.Hypot(OtherExponentSigma, Math.Sqrt(powerLaw.Covariance[1, 1])));
        return (
            CurveBelief.PriorOf(reportsSizes, anyExponent, exponent).Given(shape, ShapeOfCurve).Weighing(ChanceOfFit),
            CurveBelief.PriorOf(reportsSizes, Prior.Normal(exponent, Math.Min(sigma, anyExponent.Sigma)), exponent).Weighing(1 - ChanceOfFit));
    }

    private static double ChanceOfFirst(GaussianMixture first, GaussianMixture second) => 1 / (1 + Math.Exp(second.LogTotal - first.LogTotal));

    private static (Lender Lender, double Chance) LeastFitting(List<Lender> lenders, bool reportsSizes)
    {
        var scatter = SortingScatter * SortingScatter * LeastScatter;
        var informations = lenders.ConvertAll(lender => (lender.Shape.Covariance + scatter).Inverse());
        var weighted = informations.Zip(lenders, (information, lender) => information * lender.Shape.Mean).ToList();
        var (total, weightedTotal) = (informations.Aggregate((sum, next) => sum + next), weighted.Aggregate((sum, next) => sum + next));

        // The one that lies farthest from the rest is the one that the fewest would follow out.
        var (odd, rest) = lenders
            .Select((lender, i) => (Lender: lender, Others: Gaussian.FromInformation(total - informations[i], weightedTotal - weighted[i]).Widened(scatter)))
            .MaxBy(entry => entry.Others.DistanceTo(entry.Lender.Shape));
        var (ofModel, other) = Hypotheses(rest, reportsSizes);
        return (odd, ChanceOfFirst(ofModel.Given(odd.Shape, ShapeOfCurve), other.Given(odd.Shape, ShapeOfCurve)));
    }

    private static Matrix<double> ScatterAmong(List<Lender> lenders)
    {
        double LogEvidence(Matrix<double> scatter) => lenders
            .Aggregate(new GaussianMixture([(0, CurveBelief.Vague.Mapped(ShapeOfCurve))]), (pooled, lender) => pooled.Given(lender.Shape.Widened(scatter))).LogTotal;

        var squares = Array.ConvertAll(Scatters, scatter => scatter.Multiple * scatter.Multiple);
        var shares = Numeric.SharesOf(Numeric.Tabulate(squares.Length, i => Math.Log(Scatters[i].Chance) + LogEvidence(squares[i] * LeastScatter)));
        return Numeric.Dot(shares, squares) * LeastScatter;
    }
}

/// <param name="Shape">Its γ and κ about the common pivot.</param>
internal sealed record Lender(ModelMember Member, Gaussian Shape);
