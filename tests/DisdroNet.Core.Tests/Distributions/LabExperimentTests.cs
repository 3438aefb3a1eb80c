using CsCheck;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Distributions;
using DisdroNet.Core.Physics;

namespace DisdroNet.Core.Tests.Distributions;

public class LabExperimentTests
{
    private static readonly Dictionary<int, LabExperiment> Figures = new()
    {
        [8] = LabExperiment.MarshallPalmer,
        [9] = LabExperiment.Impulsive,
        [10] = LabExperiment.Mixture,
    };

    [Theory]
    [InlineData(8, 0)]
    [InlineData(8, 1)]
    [InlineData(9, 0)]
    [InlineData(9, 1)]
    public void One_moment_of_steady_rain_gives_a_valley_in_which_every_exponent_fits(int figure, double lambda) =>
        Assert.All((Figures[figure] with { Lambda = lambda }).ValleyFloor(), point => Assert.Equal(0, point.Y, 1e-12));

    [Theory]
    [InlineData(8)]
    [InlineData(9)]
    [InlineData(10)]
    public void Two_moments_give_a_minimum_at_the_true_law(int figure)
    {
        var surface = Figures[figure].Equation7Surface();
        var lowest = surface.Errors.SelectMany((row, y) => row.Select((error, x) => (error, x, y))).MinBy(node => node.error);

        AssertMinimumAtTruth(Figures[figure]);
        Assert.Equal(1e-6, surface.X.Values[lowest.x], 1e-15);
        Assert.Equal(1.1, surface.Y.Values[lowest.y], 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void In_the_mixture_one_moment_is_enough_because_the_drop_size_changes(double lambda) =>
        AssertMinimumAtTruth(LabExperiment.Mixture with { Lambda = lambda });

    [Fact]
    public void The_same_two_distributions_falling_at_once_give_a_valley_again()
    {
        var atOnce = new LabExperiment([new(60, [.. LabExperiment.Mixture.Spells.SelectMany(spell => spell.Parts)])]) { Lambda = 1 };

        Assert.All(atOnce.ValleyFloor(), point => Assert.Equal(0, point.Y, 1e-12));
    }

    [Fact]
    public void Impulsive_rain_tilts_the_valley_less_but_its_minimum_is_no_deeper_for_each_tip()
    {
        static double PerDepth(LabExperiment rain) => rain.ValleyFloor()[0].Y / rain.Spells[0].DepthM;
        static double Tilt(LabExperiment rain) => Math.Log(rain.Crossing()[^1].GaugeA / rain.Crossing()[0].GaugeA);

        Assert.Equal(1, PerDepth(LabExperiment.Impulsive) / PerDepth(LabExperiment.MarshallPalmer), 1e-6);
        Assert.InRange(Tilt(LabExperiment.Impulsive) / Tilt(LabExperiment.MarshallPalmer), 0, 0.5);
    }

    [Fact]
    public void The_surface_is_equation_7_summed_over_the_tips()
    {
        var rain = LabExperiment.Mixture with { Lambda = 0.3 };
        var surface = rain.Equation7Surface();
        var law = new PowerLaw(surface.X.Values[11], surface.Y.Values[47]);

        var expected = rain.Spells.Sum(spell => spell.DepthM / 0.254e-3 * (
            0.3 * Math.Pow(1 - spell.ApparentRainRateMPerS(law, rain.Sensor) / spell.RainRateMPerS, 2)
            + 0.7 * Math.Pow(1 - spell.ApparentExtinctionPerM(law, rain.Sensor) / spell.ExtinctionPerM, 2)));

        Assert.Equal(expected, surface.Errors[47][11]!.Value, 1e-9);
    }

    [Theory]
    [InlineData(1.0, 1)]
    [InlineData(1.1, 0)]
    [InlineData(1.2, -1)]
    public void The_minimum_of_equation_15_crosses_the_diagonal_at_the_true_exponent(double gamma, int side)
    {
        var surface = LabExperiment.MarshallPalmer.Equation15Surface(gamma);

        Assert.Equal(side, Math.Sign(Math.Round(Math.Log(surface.SolutionX / surface.SolutionY), 9)));
    }

    [Fact]
    public void The_crossing_finds_any_sensor_in_any_rain()
    {
        var parts = Gen.Select(Gen.Double[1e3, 1e7], Gen.Double[1e-4, 2e-3], Gen.Double[-0.5, 8], (n, d, shape) => new ModelDistribution(n, d, shape));
        var spells = Gen.Select(Gen.Double[10, 600], parts.Array[1, 2], (seconds, mix) => new RainSpell(seconds, mix));
        Gen.Select(spells.Array[1, 3], Gen.Double[1e-7, 1e-5], Gen.Double[0.6, 1.6]).Sample(
            (rain, a, gamma) =>
            {
                var found = new LabExperiment(rain) { Sensor = new(a, gamma) }.Solve()!.Value;
                Assert.Equal(gamma, found.Gamma, 1e-5);
                Assert.Equal(1, found.A / a, 1e-3);
            },
            seed: "0000000000a1",
            threads: 1);
    }

    [Fact]
    public void Figures_6_and_7_plot_the_power_laws()
    {
        var response = LabExperiment.MarshallPalmer.Response();

        Assert.Equal(3.807, LabExperiment.FallSpeeds(FallSpeedLaw.AtlasUlbrich1977).MinBy(point => Math.Abs(point.X - 1)).Y, 1e-9);
        Assert.Equal((1e-4, 0.42, 1, 12.4), (Math.Round(response[0].X, 9), Math.Round(response[0].Y, 2), response[^1].X, Math.Round(response[^1].Y, 1)));
    }

    [Fact]
    public void A_setting_out_of_range_is_named()
    {
        static string Refusal(LabExperiment rain) => Assert.Throws<BadInputException>(rain.Equation7Surface).Message;

        Assert.StartsWith("λ", Refusal(LabExperiment.Mixture with { Lambda = double.NaN }), StringComparison.Ordinal);
        Assert.StartsWith("D₀", Refusal(new([new(60, [new(8e6, 0)])])), StringComparison.Ordinal);
        Assert.Contains("spells", Refusal(new([])), StringComparison.Ordinal);
    }

    private static void AssertMinimumAtTruth(LabExperiment rain)
    {
        var floor = rain.ValleyFloor().Select(point => point.Y).ToArray();
        var middle = floor.Length / 2;

        Assert.Equal(0, floor[middle], 1e-12);
        Assert.Equal(floor[..middle].OrderDescending(), floor[..middle]);
        Assert.Equal(floor[middle..].Order(), floor[middle..]);
        Assert.InRange(Math.Min(floor[0], floor[^1]), 0.01, double.MaxValue);
    }
}
