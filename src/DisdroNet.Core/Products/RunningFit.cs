using DisdroNet.Core.Calibration;

namespace DisdroNet.Core.Products;

/// <summary>Least squares among the logarithms of the rain rate and one or two radar variables, from steps that come one at a time.</summary>
internal sealed class RunningFit
{
    private const int FewestSteps = 10;

    /// <summary>The ratio of the highest rain rate to the lowest below which an exponent would be guesswork.</summary>
    private const double NarrowestRange = 3;

    /// <summary>A second variable must keep this share of its variance apart from the first, or their exponents cannot be told apart.</summary>
    private const double LeastOwnVariance = 1e-3;

    private const int Rate = 0, First = 1, Second = 2;

    private readonly double[] means = new double[3];
    private readonly double[,] products = new double[3, 3];
    private double lightest = double.PositiveInfinity;
    private double heaviest = double.NegativeInfinity;
    private Verdict verdict = Verdict.Calibrated;

    public int Steps { get; private set; }

    private bool IsTelling => Steps >= FewestSteps && heaviest - lightest >= Math.Log10(NarrowestRange) && products[First, First] > 0;

    /// <summary>Logarithms are to base 10. Welford's update keeps the sums of products about the means.</summary>
    public void Add(Verdict ofStep, double logRate, double logFirst, double logSecond = 0)
    {
        (Steps, lightest, heaviest, verdict) = (Steps + 1, Math.Min(lightest, logRate), Math.Max(heaviest, logRate), ofStep < verdict ? ofStep : verdict);
        ReadOnlySpan<double> offsets = [logRate - means[Rate], logFirst - means[First], logSecond - means[Second]];
        for (var i = 0; i < offsets.Length; i++)
        {
            means[i] += offsets[i] / Steps;
            for (var j = 0; j < offsets.Length; j++)
            {
                products[i, j] += offsets[i] * offsets[j] * (Steps - 1) / Steps;
            }
        }
    }

    public ZRRelation? FirstOnRate() => Line(First, Rate) is var (a, b, explained) ? new ZRRelation(a, b, explained, Steps, verdict) : null;

    public RainRelation? RateOnFirst() => Line(Rate, First) is var (a, b, explained) ? new RainRelation(a, b, null, explained, Steps, verdict) : null;

    public RainRelation? RateOnBoth()
    {
        var (first, second, both) = (products[First, First], products[Second, Second], products[First, Second]);
        var determinant = first * second - both * both;
        if (!IsTelling || !(determinant > LeastOwnVariance * first * second))
        {
            return null;
        }

        var b = (products[Rate, First] * second - products[Rate, Second] * both) / determinant;
        var c = (products[Rate, Second] * first - products[Rate, First] * both) / determinant;
        var explained = (b * products[Rate, First] + c * products[Rate, Second]) / products[Rate, Rate];
        return new RainRelation(Math.Pow(10, means[Rate] - b * means[First] - c * means[Second]), b, c, explained, Steps, verdict);
    }

    private (double Coefficient, double Exponent, double Explained)? Line(int y, int x)
    {
        var slope = products[x, y] / products[x, x];
        return IsTelling ? (Math.Pow(10, means[y] - slope * means[x]), slope, slope * products[x, y] / products[y, y]) : null;
    }
}
