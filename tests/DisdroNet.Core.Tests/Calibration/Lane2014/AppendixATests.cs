using DisdroNet.Core.Calibration.Lane2014;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;

namespace DisdroNet.Core.Tests.Calibration.Lane2014;

public class AppendixATests
{
    private static readonly StationModel Ideal = StationModel.Ideal(4);
    private static readonly Observations Seen = Ideal.Observe(0.015);
    private static readonly FramedRain Rain = Frame(Seen, IntervalWeights.Equal);

    [Theory]
    [InlineData(0.7, 1)]
    [InlineData(1.2, 2)]
    public void The_framed_sums_equal_sums_over_the_peaks_themselves(double gamma, int j) =>
        Assert.All(Rain.Frames.Zip(Rain.GaugeRatios(gamma, j)), pair =>
        {
            var direct = Seen.Peaks.Within(pair.First.Interval.Period).ToArray().Sum(peak => Math.Pow(peak.Amplitude, j * gamma));
            Assert.Equal(1, pair.Second * 0.254e-3 * 58e-4 / direct, 0.01);
        });

    [Fact]
    public void Tips_with_the_same_time_end_one_interval_of_their_summed_depth()
    {
        var start = Ideal.Start;
        Tip[] tips = [new(start), new(start.AddMinutes(1)), new(start.AddMinutes(1)), new(start.AddMinutes(3)) { DepthM = 1e-3 }];

        Assert.Equal([(60, 0.508e-3), (120, 1e-3)], TipInterval.Between(tips, Ideal.Station.Gauge!).Select(interval => (interval.Seconds, interval.DepthM)));
    }

    [Theory]
    [InlineData(IntervalWeights.Equal)]
    [InlineData(IntervalWeights.RainRate)]
    public void With_one_term_each_the_matrix_form_is_equation_16(IntervalWeights weights)
    {
        var rain = Frame(Seen, weights);
        var law = ExponentSearch.SolveEquation16(rain.ErrorAt)!.Value;

        var matrix = AppendixA.Converge(rain, new())!;

        Assert.Equal(law.Gamma, matrix.Gamma, 1e-5);
        Assert.Equal(1, matrix.A[0] / law.A, 1e-4);
        Assert.Equal(1, matrix.B[0] / Math.Pow(6 / Math.PI * law.A, 4.0 / 9), 1e-4);
        Assert.Equal(rain.ErrorAt(law.Gamma).Equation16(law.A, law.A), matrix.Error, 1e-4);
    }

    [Fact]
    public void Each_further_term_fits_better()
    {
        var errors = Enumerable.Range(1, Lane2014Settings.MostTerms).Select(terms => AppendixA.Solve(Rain, 0.8, terms, terms).Error).ToList();

        Assert.Equal(errors.OrderDescending(), errors);
    }

    [Fact]
    public void Two_terms_at_half_the_exponent_find_the_true_law_in_the_second()
    {
        var truth = Ideal.TrueLawAt(Ideal.Start)!.Value;

        var matrix = AppendixA.Solve(Rain, truth.Gamma / 2, 2, 2);

        Assert.All([1e-3, 2e-3], diameter =>
        {
            Assert.Equal(1, matrix.GaugeDiameter(truth.AmplitudeOf(diameter)) / diameter, 0.03);
            Assert.Equal(1, matrix.LaserDiameter(truth.AmplitudeOf(diameter)) / diameter, 0.05);
        });
    }

    [Theory]
    [InlineData(DiameterMerge.ArithmeticMean, 2.5e-3)]
    [InlineData(DiameterMerge.GeometricMean, 2e-3)]
    public void The_two_diameters_merge_either_way(DiameterMerge merge, double expected)
    {
        var oneAndFourMm = new AppendixA(1, [Math.PI / 6 * 1e-9], [Math.Pow(4e-3, 4.0 / 3)], 0);

        Assert.Equal(expected, oneAndFourMm.Diameter(1, merge), 1e-12);
    }

    [Fact]
    public void The_weights_of_section_8_are_in_proportion_to_the_rain_rate_or_the_extinction()
    {
        var (first, last) = (Rain.Frames[0], Rain.Frames[^1]);
        static double LastOverFirst(IntervalWeights kind) => Frame(Seen, kind).Weights is [var start, .., var end] ? end / start : 0;

        Assert.Equal(first.Interval.Seconds / last.Interval.Seconds, LastOverFirst(IntervalWeights.RainRate), 1e-9);
        Assert.Equal(last.ExtinctionPerM / first.ExtinctionPerM, LastOverFirst(IntervalWeights.Extinction), 1e-9);
    }

    private static FramedRain Frame(Observations observations, IntervalWeights weights) => new(Ideal.Station, Ideal.Station.Gauge!, observations, weights);
}
