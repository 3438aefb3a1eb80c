using System.Globalization;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Series;
using DisdroNet.Core.Stations;
using DisdroNet.Formats;
using static DisdroNet.Core.Tests.Products.Bench;

namespace DisdroNet.Core.Tests.Products;

public sealed class DropSizeDistributionTests(ITestOutputHelper output)
{
    private static readonly Observations Mixed = new()
    {
        Peaks = Shower(0, 1, 0.6).Concat(Shower(0, 1, 1.3)).Append(DropAt(0.7, 2.1)).Append(DropAt(0.3, 3.2)).OrderBy(peak => peak.Time).ToArray(),
    };

    [Fact]
    public void A_day_of_parsivel_counts_gives_what_disdrodb_derives_from_it()
    {
        using var counts = File.OpenRead(ReferenceData.PathOrSkip("spectra/hymex-counts.csv"));
        var observations = SeriesReader.Read(counts, SeriesKind.Spectra, new ReadOptions()).Observations;
        var station = new Station("hymex", new Sensor(0.18 * 0.03) { BeamWidthM = 0.03 }) { AltitudeM = 496 };
        var rows = File.ReadLines(ReferenceData.PathOrSkip("spectra/hymex-products.csv")).Select(line => line.Split(',')).ToList();

        var rain = ProductCalculator.Compute(station, observations, Known(), ProductCalculator.SpanOf(observations)!.Value, Minute)
            .Where(step => step.State == StepState.Rain).ToList();

        Assert.Equal(
            rows.Skip(1).Select(row => DateTimeOffset.Parse(row[0], CultureInfo.InvariantCulture).UtcDateTime), rain.Select(step => step.Period.To));
        Check("R", 0.001, (ours, theirs) => ours.RainRateMPerS.Value / MmPerHour / theirs - 1);
        Check("Nt", 0.02, (ours, theirs) => ours.TotalConcentrationPerM3 / theirs - 1);
        Check("LWC", 0.02, (ours, theirs) => ours.WaterContentKgPerM3 * 1000 / theirs - 1);
        Check("Dm", 0.02, (ours, theirs) => ours.MassWeightedDiameterM!.Value.Value * 1000 / theirs - 1);
        Check("Nw", 0.02, (ours, theirs) => ours.NormalizedInterceptPerM4!.Value / 1000 / theirs - 1);
        Check("Z", 0.1, (ours, theirs) => ours.ReflectivityDbz!.Value.Value - theirs);
        Check("sigma_m", 0.005, (ours, theirs) => ours.MassSpreadM!.Value * 1000 - theirs);

        void Check(string name, double tolerance, Func<DropSizeDistribution, double, double> error)
        {
            var column = Array.IndexOf(rows[0], name);
            var worst = rain.Zip(
                rows.Skip(1), (step, row) => Math.Abs(error(step.Distribution!, double.Parse(row[column], CultureInfo.InvariantCulture)))).Max();
            output.WriteLine($"{name}: worst difference {worst:G2} in {rain.Count} minutes");
            Assert.InRange(worst, 0, tolerance);
        }
    }

    [Fact]
    public void Drops_of_one_size_give_the_values_worked_out_by_hand()
    {
        // One 2 mm drop a second on 50 cm², at 6.5 m/s: 4.189 mm³ and 0.0885 mJ each.
        var step = ByMinute(new Observations { Peaks = Shower(0, 1, 2) }, 1)[0];
        var drops = step.Distribution!;

        Assert.Equal((StepState.Rain, 60L, 1.0), (step.State, step.Drops, step.Coverage));
        AssertNear(3.016, drops.RainRateMPerS.Value / MmPerHour, 0.01);
        AssertNear(0.05027e-3, step.AccumulationM, 0.01);
        AssertNear(30.77, drops.TotalConcentrationPerM3, 0.01);
        AssertNear(0.1289e-3, drops.WaterContentKgPerM3, 0.01);
        AssertNear(1.062, step.KineticEnergyJPerM2, 0.015);
        AssertNear(1.933e-4, drops.ExtinctionPerM, 0.01);
        AssertNear(2e-3, drops.MassWeightedDiameterM?.Value, 0.003);
        AssertNear(2e-3, drops.MedianVolumeDiameterM, 0.003);
        Assert.Equal(32.94, drops.ReflectivityDbz!.Value.Value, 0.1);
        Assert.Null(step.GammaFit);
    }

    [Fact]
    public void A_narrow_beam_misses_drops_at_its_edges_and_thin_air_lets_them_fall_faster()
    {
        var drops = new Observations { Peaks = Shower(0, 1, 2) };
        DropSizeDistribution At(Station site) => ProductCalculator.Compute(site, drops, Known(), Minutes(0, 1), Minute)[0].Distribution!;

        var (plain, beam, high) = (At(Site), At(Site with { Sensor = Site.Sensor with { BeamWidthM = 0.03 } }), At(Site with { AltitudeM = 2000 }));

        // A beam of 30 mm is 29 mm wide to a drop of 2 mm. At 2,000 m the air has 0.82 of its density, and speed goes with that to the power -0.4.
        AssertNear(30.0 / 29, beam.RainRateMPerS.Value / plain.RainRateMPerS.Value, 0.002);
        AssertNear(Math.Pow(0.82, 0.4), high.TotalConcentrationPerM3 / plain.TotalConcentrationPerM3, 0.02);
        AssertNear(plain.RainRateMPerS.Value, high.RainRateMPerS.Value, 1e-9);
    }

    [Fact]
    public void An_exponential_distribution_has_its_textbook_sizes()
    {
        var drops = StepOf(diameter => 8000 * Math.Exp(-2.5 * diameter)).Distribution!;

        AssertNear(4 / 2.5e3, drops.MassWeightedDiameterM?.Value, 0.002);
        AssertNear(3.672 / 2.5e3, drops.MedianVolumeDiameterM, 0.002);
        AssertNear(2 / 2.5e3, drops.MassSpreadM, 0.002);
        AssertNear(8e6, drops.NormalizedInterceptPerM4, 0.005);
        Assert.All(
            DiameterClasses.All.Index().Where(entry => entry.Item.UpperM <= 2e-3),
            entry => AssertNear(8e6 * Math.Exp(-2500 * entry.Item.CentreM), drops.ConcentrationsPerM4[entry.Index], 0.005));
    }

    [Fact]
    public void The_classes_hold_every_drop_of_the_total()
    {
        var drops = ByMinute(Mixed, 1)[0].Distribution!;

        var inClasses = DiameterClasses.All.Zip(drops.ConcentrationsPerM4, (sizes, value) => value * (sizes.UpperM - sizes.LowerM)).Sum();

        AssertNear(drops.TotalConcentrationPerM3, inClasses, 1e-9);
    }

    [Fact]
    public void A_band_is_as_wide_as_moving_the_curve_along_each_error_mode_makes_it()
    {
        var curve = Uncertain(_ => 0.01, diameter => 0.01 * Math.Log(diameter / 1.5));
        DropSizeDistribution By(CalibrationCurve sizes) => ByMinute(Mixed, 1, [Epoch(sizes)])[0].Distribution!;
        Func<DropSizeDistribution, Estimate>[] logarithms =
        [
            drops => Map(drops.RainRateMPerS, Math.Log),
            drops => Map(drops.MassWeightedDiameterM!.Value, Math.Log),
            drops => drops.ReflectivityDbz!.Value,
        ];

        Assert.All(logarithms, of =>
        {
            var stated = of(By(curve));
            var moved = double.Hypot(of(By(curve.Shifted(0, 1))).Value - stated.Value, of(By(curve.Shifted(1, 1))).Value - stated.Value);
            AssertNear(1.96 * moved, stated.High - stated.Value, 0.03);
            AssertNear(1.96 * moved, stated.Value - stated.Low, 0.03);
        });

        static Estimate Map(Estimate estimate, Func<double, double> map) => new(map(estimate.Value), map(estimate.Low), map(estimate.High));
    }

    [Fact]
    public void A_curve_with_a_band_and_no_error_modes_still_gives_a_band()
    {
        var rate = ByMinute(Mixed, 1, [Epoch(new CalibrationCurve(Uncertain(_ => 0.02).Points, []))])[0].Distribution!.RainRateMPerS;

        AssertNear(3 * 1.96 * 0.02, Math.Log(rate.High / rate.Value), 0.001);
    }

    [Fact]
    public void The_mean_of_the_minutes_is_the_longer_step_and_its_band_does_not_shrink()
    {
        var observations = new Observations { Peaks = (Peak[])[.. Shower(0, 3, 1.05), .. Shower(8, 10, 2.1)] };
        CalibrationEpoch[] timeline = [Epoch(Uncertain(_ => 0.02))];
        var whole = ProductCalculator.Compute(Site, observations, timeline, Minutes(0, 10), 10 * Minute).Single().Distribution!;

        var mean = DropSizeDistribution.Mean(ByMinute(observations, 10, timeline).Select(step => (step.Distribution!, step.Observed)));

        AssertNear(whole.RainRateMPerS.Value, mean.RainRateMPerS.Value, 1e-9);
        AssertNear(whole.RainRateMPerS.High, mean.RainRateMPerS.High, 1e-6);
        AssertNear(whole.ReflectivityDbz!.Value.Low, mean.ReflectivityDbz?.Low, 1e-6);
        AssertNear(whole.MassWeightedDiameterM!.Value.High, mean.MassWeightedDiameterM?.High, 0.005);
        AssertNear(whole.MedianVolumeDiameterM!.Value, mean.MedianVolumeDiameterM, 0.05);
    }
}
