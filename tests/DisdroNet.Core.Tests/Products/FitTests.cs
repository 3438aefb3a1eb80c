using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using static DisdroNet.Core.Tests.Products.Bench;

namespace DisdroNet.Core.Tests.Products;

public sealed class FitTests
{
    [Theory]
    [InlineData(8000, 2.0)]
    [InlineData(1400, 2.5)]
    [InlineData(30_000, 4.1)]
    public void The_exponential_fit_recovers_its_parameters(double intercept, double slopePerMm)
    {
        var fit = StepOf(diameter => intercept * Math.Exp(-slopePerMm * diameter)).ExponentialFit!.Value;

        AssertNear(intercept, fit.InterceptMm, 0.01);
        AssertNear(slopePerMm * 1000, fit.SlopePerM, 0.003);
        AssertNear(intercept * 1000 * Math.Exp(-slopePerMm), fit.ConcentrationAt(1e-3), 0.01);
    }

    [Theory]
    [InlineData(4000, 0, 2.2)]
    [InlineData(2e4, 2, 3.5)]
    [InlineData(1e6, 5, 7)]
    [InlineData(1e9, 12, 15)]
    public void The_gamma_fit_recovers_its_parameters(double intercept, double mu, double slopePerMm)
    {
        double Concentration(double diameter) => intercept * Math.Pow(diameter, mu) * Math.Exp(-slopePerMm * diameter);

        var fit = StepOf(Concentration).GammaFit!.Value;

        // The counts stop at 0.1 and 10 mm and the model does not, which puts Λ 0.5% and N₀ 1.2% high where μ = 0.
        Assert.Equal(mu, fit.Mu, 0.02);
        AssertNear(slopePerMm * 1000, fit.SlopePerM, 0.01);
        AssertNear(intercept, fit.InterceptMm, 0.015);
        AssertNear(Concentration(1.5) * 1000, fit.ConcentrationAt(1.5e-3), 0.01);
    }

    [Fact]
    public void A_handful_of_drops_is_not_fitted()
    {
        var step = ByMinute(new Observations { Peaks = new[] { DropAt(0.1, 0.5), DropAt(0.2, 1), DropAt(0.3, 2) } }, 1)[0];

        Assert.Equal((null, null), (step.ExponentialFit, step.GammaFit));
        Assert.Null(GammaModel.Fit(DropSizeDistribution.Empty));
    }

    [Fact]
    public void The_z_r_fit_recovers_its_parameters()
    {
        // Each minute has drops of one size, as many and as large as Z = 300·R^1.4 asks: R = (π/6)·n·D³·v and Z = n·D⁶.
        var steps = Enumerable.Range(0, 15).Select(minute =>
        {
            var diameter = 1.01 + 0.1 * minute;
            var ratePerDrop = Math.PI / 6 * Math.Pow(diameter, 3) * Site.FallSpeedOf(diameter / 1000) * 3.6e-3;
            var drops = Math.Pow(Math.Pow(diameter, 6) / (300 * Math.Pow(ratePerDrop, 1.4)), 1 / 0.4);
            return StepOf(size => Math.Abs(size - diameter) < 0.005 ? drops / 0.02 : 0, minute);
        }).ToList();

        var relation = ZRRelation.Fit(steps)!;

        AssertNear(300, relation.A, 0.001);
        AssertNear(1.4, relation.B, 0.001);
        AssertNear(1, relation.RSquared, 1e-6);
    }

    [Fact]
    public void Too_few_steps_or_steady_rain_give_no_z_r_relation()
    {
        Assert.Null(ZRRelation.Fit([]));
        Assert.Null(ZRRelation.Fit(ByMinute(new Observations { Peaks = Shower(0, 30, 2) }, 30)));
    }
}
