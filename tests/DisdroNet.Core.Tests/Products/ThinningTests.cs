using CsCheck;
using DisdroNet.Core.Products;

namespace DisdroNet.Core.Tests.Products;

public sealed class ThinningTests
{
    [Fact]
    public void A_thinned_series_is_short_and_in_order_and_keeps_its_ends_its_extremes_and_a_gap()
    {
        var random = new PCG(1, 2025);
        var cases = Gen.Select(Gen.Double[-10, 100].Nullable(0.01).Array[1, 2000], Gen.Int[Thinning.FewestPoints, 300]);
        for (var run = 0; run < 200; run++)
        {
            var (values, most) = cases.Generate(random, null, out _);

            var kept = Enumerable.Range(0, values.Length).ToList().Thin(most, i => values[i]);

            Assert.InRange(kept.Count, 1, most);
            Assert.Equal(kept.Distinct().Order(), kept);
            Assert.Equal((0, values.Length - 1), (kept[0], kept[^1]));
            Assert.Equal((values.Min(), values.Max()), (kept.Min(i => values[i]), kept.Max(i => values[i])));
            Assert.Equal(values.Contains(null), kept.Any(i => values[i] is null));
        }
    }

    [Fact]
    public void Every_lone_peak_survives()
    {
        var values = Enumerable.Range(0, 100_000).Select(i => i % 9973 == 17 ? i : 0.0).ToList();

        Assert.Equal(values.Where(value => value > 0), values.Thin(100, value => value).Where(value => value > 0));
    }
}
