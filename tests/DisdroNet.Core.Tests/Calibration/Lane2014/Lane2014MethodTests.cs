using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using DisdroNet.Core.Calibration;
using DisdroNet.Core.Calibration.Lane2014;
using DisdroNet.Core.Comparison;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;
using DisdroNet.Testing.Trials;

namespace DisdroNet.Core.Tests.Calibration.Lane2014;

public class Lane2014MethodTests
{
    private static readonly StationModel Ideal = StationModel.Ideal(3);
    private static readonly Observations Rain = Ideal.Observe(0.025);
    private static readonly CalibrationResult Default = Calibrate(new(), withFigures: true);

    public static TheoryData<Lane2014Estimator, double, IntervalWeights, int, int> Estimators { get; } = new()
    {
        { Lane2014Estimator.Equation16, 0.5, IntervalWeights.Equal, 1, 1 },
        { Lane2014Estimator.Equation16, 0.5, IntervalWeights.RainRate, 1, 1 },
        { Lane2014Estimator.Equation16, 0.5, IntervalWeights.Extinction, 1, 1 },
        { Lane2014Estimator.Equation7, 0, IntervalWeights.Equal, 1, 1 },
        { Lane2014Estimator.Equation7, 0.5, IntervalWeights.RainRateTimesExtinction, 1, 1 },
        { Lane2014Estimator.Equation7, 1, IntervalWeights.Equal, 1, 1 },
        { Lane2014Estimator.AppendixA, 0.5, IntervalWeights.Equal, 2, 1 },
        { Lane2014Estimator.AppendixA, 0.5, IntervalWeights.Equal, 2, 2 },
    };

    [Theory]
    [InlineData("cordoba", 2.363e-7, 0.9607)]
    [InlineData("ideal", 7.965e-7, 1.0482)]
    public void Equation_16_gives_the_check_values(string name, double a, double gamma)
    {
        var law = CalibrateFolder(ReferenceData.PathOrSkip($"stations/{name}")).Law!.Value;

        Assert.Equal(gamma, law.Gamma, 0.001);
        Assert.Equal(1, law.A / a, 0.005);
    }

    [Fact]
    public async Task Equation_16_gives_what_a_plain_script_of_it_gives()
    {
        const string python = "/usr/bin/python3";
        Assert.SkipUnless(
            File.Exists(python) && (await ChildProcess.RunAsync(python, ["-c", "import pandas, scipy"])).ExitCode == 0,
            "Debian's python3-pandas and python3-scipy are not on this machine.");
        using var scratch = new ScratchFolder();
        StationFolder.Write(scratch.FullName, StationDocument.From(Ideal.Station), Rain);

        var script = await ChildProcess.RunAsync(python, [Repository.PathOf("tests/DisdroNet.Benchmarks/equation16.py"), scratch.FullName]);

        var expected = JsonNode.Parse(script.EnsureSuccess().Output)!;
        Assert.Equal((double)expected["gamma"]!, Default.Law!.Value.Gamma, 0.001);
        Assert.Equal(1, Default.Law.Value.A / (double)expected["a"]!, 0.005);
    }

    [Fact]
    public void No_fault_makes_it_give_a_wrong_size_with_confidence()
    {
        var site = Scenario.Field(1);

        Assert.All([site.Blocked(0.4, 0.6), site.Silent(0.4, 0.6), site.Foggy(0.4, 0.6), site.Noisy(0.4, 0.6)], faulty =>
        {
            var result = Lane2014Method.Calibrate(faulty.Model.Station, faulty.Model.Observe(faulty.DepthM), new(), withFigures: false);

            Assert.True(result.Verdict == Verdict.Calibrated ? faulty.Model.TrueLaw().ShareInBand(result.Curve!) == 1 : result.Reasons.Count > 0);
        });
    }

    [Fact]
    public void No_reference_station_is_given_a_wrong_size_with_confidence() =>
        Assert.All(Directory.GetDirectories(ReferenceData.PathOrSkip("stations")), folder =>
        {
            var result = CalibrateFolder(folder);

            Assert.True(result.Verdict == Verdict.Calibrated || result.Reasons.Count > 0);
            Assert.True(result.Curve is null || TrueLaw.OfFolder(folder).ShareInBand(result.Curve) >= (result.Verdict == Verdict.Calibrated ? 1 : 0.8));
        });

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Every_estimator_finds_the_law_where_the_papers_assumptions_hold(
        Lane2014Estimator estimator, double lambda, IntervalWeights weights, int gaugeTerms, int laserTerms)
    {
        var curve = Calibrate(new() { Estimator = estimator, Lambda = lambda, Weights = weights, GaugeTerms = gaugeTerms, LaserTerms = laserTerms }).Curve!;

        Assert.InRange(Ideal.TrueLaw().SizeError(curve), 0, 0.1);
        Assert.Equal(1, Ideal.TrueLaw().ShareInBand(curve));
    }

    [Fact]
    public void The_band_holds_the_truth_at_stations_with_real_flaws()
    {
        var curves = Enumerable.Range(1, 12).Select(StationModel.Field)
            .Select(model => (model, Lane2014Method.Calibrate(model.Station, model.Observe(0.015), new(), withFigures: false).Curve))
            .Where(found => found.Curve is not null)
            .ToList();

        Assert.InRange(curves.Count, 6, 12);
        Assert.InRange(curves.Average(found => found.model.TrueLaw().ShareInBand(found.Curve!)), 0.9, 1);
    }

    [Fact]
    public void A_weak_result_names_its_main_cause()
    {
        var station = Ideal.Station with { Extinction = Ideal.Station.Extinction with { ScaleUncertainty = 0.1 } };

        var result = Lane2014Method.Calibrate(station, Rain, new(), withFigures: false);

        Assert.Equal((Verdict.Weak, Default.Law), (result.Verdict, result.Law));
        Assert.Contains("first: the laser's scale", result.Reasons[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_wrongly_stated_efficiency_is_flagged()
    {
        var observations = (Ideal with { Laser = new LaserBehaviour { Efficiency = 1.4 } }).Observe(0.025);

        var result = Calibrate(new(), observations);

        Assert.Equal(FlagKind.ReferencesDisagree, Assert.Single(result.Flags).Kind);
        Assert.Equal(1, Ideal.TrueLaw().ShareInBand(result.Curve!));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(8)]
    public void After_a_step_of_gain_the_band_holds_the_new_law_even_with_perfect_references(int seed)
    {
        var model = StationModel.Ideal(seed);
        var step = model.TimeOfDepth(0.012);
        model = model with { Faults = [new GainChange(step, 0.7)] };

        var result = Calibrate(new(), model.Observe(0.02));

        Assert.Equal((Verdict.Weak, 1), (result.Verdict, model.TrueLaw(step).ShareInBand(result.Curve!)));
    }

    [Fact]
    public void A_bouncing_switch_does_not_move_the_answer()
    {
        var result = Calibrate(new(), (Ideal with { Gauge = new GaugeBehaviour { BounceChance = 0.3 } }).Observe(0.025));

        Assert.Equal(Default.Law!.Value.Gamma, result.Law!.Value.Gamma, 0.005);
    }

    [Fact]
    public void Where_the_coefficients_never_cross_it_says_so_and_shows_it()
    {
        var tripled = Rain.Extinction.ToArray().Select(sample => sample with { Value = 3 * sample.Value }).ToArray();

        var result = Calibrate(new(), Rain with { Extinction = tripled }, withFigures: true);

        Assert.Equal(Verdict.Insufficient, result.Verdict);
        Assert.Contains("do not cross", Assert.Single(result.Reasons), StringComparison.Ordinal);
        Assert.Equal([true], result.Figures!.Crossing.Select(point => point.LaserA > point.GaugeA).Distinct());
    }

    [Fact]
    public void Of_several_crossings_the_one_with_the_least_error_is_taken()
    {
        static ErrorFunction ErrorAt(double gamma) => new(
            gamma, new Misfit(Math.Exp((gamma - 0.6) * (gamma - 1.2) * (gamma - 2)), Math.Abs(gamma - 1.1), 1), new Misfit(6 / Math.PI, 0, 1), 1);

        Assert.Equal(1.2, ExponentSearch.SolveEquation16(ErrorAt)!.Value.Gamma, 1e-6);
    }

    [Fact]
    public void The_figures_have_their_minimum_and_crossing_at_the_answer()
    {
        var (law, figures) = (Default.Law!.Value, Default.Figures!);
        var (left, right) = (figures.Surfaces[0], figures.Surfaces[1]);
        var lowest = right.Errors.SelectMany((row, y) => row.Select((error, x) => (error, x, y))).MinBy(node => node.error);

        Assert.Equal((law.A, law.Gamma), (left.SolutionX, left.SolutionY));
        Assert.Equal(1, right.X.Values[lowest.x] / law.A, 1e-6);
        Assert.Equal(1, right.Y.Values[lowest.y] / law.A, 1e-6);
        Assert.Equal(law.Gamma, figures.Crossing.MinBy(point => Math.Abs(Math.Log(point.GaugeA / point.LaserA))).Gamma, 1e-6);
    }

    [Fact]
    public void The_extinction_of_clear_air_is_taken_off()
    {
        var result = Calibrate(new(), (Ideal with { Laser = new LaserBehaviour { BackgroundPerM = 2e-4 } }).Observe(0.025));

        Assert.Equal(2e-4, result.BackgroundExtinctionPerM, 1e-12);
        Assert.Equal(Default.Law!.Value.Gamma, result.Law!.Value.Gamma, 1e-5);
    }

    [Fact]
    public void An_excluded_period_has_no_say()
    {
        var fog = Ideal.PeriodOfDepths(0.01, 0.015);
        var station = Ideal.Station with { Exclusions = [new Period(fog.From.AddSeconds(-10), fog.To.AddSeconds(10))] };
        PowerLaw? LawFrom(Observations observations) => Lane2014Method.Calibrate(station, observations, new(), withFigures: false).Law;

        Assert.Equal(LawFrom(Rain)!.Value, LawFrom((Ideal with { Faults = [new FogBank(fog)] }).Observe(0.025)));
    }

    [Fact]
    public void A_sensor_that_reports_classes_is_calibrated_too()
    {
        var model = Ideal.WithClassSensor() with { Rainfall = new SyntheticRainfall(3) { Shape = 8, MassDiameterM = 1.3e-3, RateSpread = 0.7 } };

        var curve = Calibrate(new(), model.Observe(0.025)).Curve!;

        Assert.InRange(model.TrueLaw().SizeError(curve), 0, 0.15);
        Assert.Equal(1, model.TrueLaw().ShareInBand(curve));
    }

    [Fact]
    public void Equation_7_with_the_gauge_alone_needs_no_laser()
    {
        var result = Calibrate(new() { Estimator = Lane2014Estimator.Equation7, Lambda = 1 }, Rain with { Extinction = default }, withFigures: true);

        Assert.Equal(1, Ideal.TrueLaw().ShareInBand(result.Curve!));
        Assert.Single(result.Figures!.Surfaces);
    }

    [Fact]
    public void Poor_data_give_a_reason_and_no_numbers()
    {
        var oneSize = Rain.Peaks.ToArray().Select(peak => peak with { Amplitude = 1 }).ToArray();
        (Observations Data, string Reason)[] cases =
        [
            (Observations.None, "no drops"),
            (Rain with { Tips = default }, "rain gauge"),
            (Rain with { Extinction = default }, "laser"),
            (Rain with { Tips = Rain.Tips[..8] }, "tip intervals"),
            (Rain with { Extinction = Rain.Extinction[..1] }, "tip intervals"),
            (Rain with { Peaks = oneSize }, "do not cross"),
        ];

        Assert.All(cases, poor =>
        {
            var result = Calibrate(new(), poor.Data, withFigures: true);
            Assert.Equal((Verdict.Insufficient, null), (result.Verdict, result.Law));
            Assert.Contains(poor.Reason, result.Reasons[0], StringComparison.Ordinal);
        });
    }

    [Fact]
    public void Nonsense_never_throws_or_gives_a_number_that_json_cannot_hold() =>
        Gen.Select(Gen.Int, Gen.Enum<Lane2014Estimator>(), Gen.Int[1, Lane2014Settings.MostTerms], Gen.Int[0, 2].Select(halves => halves / 2.0)).Sample(
            (seed, estimator, terms, lambda) =>
            {
                var nonsense = Nonsense(new Random(seed));

                var result = Calibrate(new() { Estimator = estimator, GaugeTerms = terms, Lambda = lambda }, nonsense, withFigures: true);

                Assert.NotEqual(Verdict.Calibrated, result.Verdict);
                Assert.NotEmpty(JsonSerializer.Serialize(new { result, Comparison = MomentComparison.Of(Ideal.Station, nonsense, result, 50) }));
            },
            seed: "0000000000b2",
            iter: 60,
            threads: 1);

    [Fact]
    public void A_setting_out_of_range_is_refused()
    {
        Assert.Throws<BadInputException>(() => Calibrate(new() { Lambda = 1.5 }));
        Assert.Throws<BadInputException>(() => Calibrate(new() { LaserTerms = 0 }));
    }

    private static CalibrationResult Calibrate(Lane2014Settings settings, Observations? observations = null, bool withFigures = false) =>
        Lane2014Method.Calibrate(Ideal.Station, observations ?? Rain, settings, withFigures);

    /// <summary>Series that have nothing to do with each other, over a few decades or over hundreds.</summary>
    private static Observations Nonsense(Random random)
    {
        var (amplitudeDecades, extinctionDecades) = (random.GetItems([0, 0.01, 3, 30], 1)[0], random.GetItems([0, 1, 300], 1)[0]);
        IEnumerable<DateTime> Times(int count) => Enumerable.Range(0, count).Select(_ => Ideal.Start.AddSeconds(random.Next(1800))).Order();

        return new Observations
        {
            Tips = Times(30).Select(time => new Tip(time)).ToArray(),
            Peaks = Times(400).Select(time => new Peak(time, (float)Math.Pow(10, -amplitudeDecades * random.NextDouble()))).ToArray(),
            Extinction = Enumerable.Range(0, 30)
                .Select(minute => new Sample(Ideal.Start.AddMinutes(minute), 1e-3 * Math.Pow(10, -extinctionDecades * random.NextDouble())))
                .ToArray(),
        };
    }

    private static CalibrationResult CalibrateFolder(string folder)
    {
        var data = StationFolder.Read(folder);
        return Lane2014Method.Calibrate(data.Document.ToStation(), data.Observations, new(), withFigures: false);
    }
}
