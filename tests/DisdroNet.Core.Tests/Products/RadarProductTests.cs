using DisdroNet.Core.Calibration;
using DisdroNet.Core.Products;
using DisdroNet.Core.Scattering;
using DisdroNet.Core.Sensing;
using DisdroNet.Core.Series;
using DisdroNet.Core.Simulation;
using DisdroNet.Core.Stations;
using DisdroNet.Core.Tests.Scattering;
using DisdroNet.Formats;
using static DisdroNet.Core.Scattering.RadarQuantity;
using static DisdroNet.Core.Tests.Products.Bench;

namespace DisdroNet.Core.Tests.Products;

public sealed class RadarProductTests(ITestOutputHelper output)
{
    private static readonly RadarSettings X = RadarSettings.InBand("x");

    private static readonly Observations Mixed = new()
    {
        Peaks = Shower(0, 2, 0.9).Concat(Shower(0, 1, 1.7)).Append(DropAt(0.3, 3.2)).Append(DropAt(1.7, 2.6)).OrderBy(peak => peak.Time).ToArray(),
    };

    [Fact]
    public void Parsivel_minutes_have_the_radar_variables_of_pytmatrix()
    {
        using var counts = File.OpenRead(ReferenceData.PathOrSkip("spectra/hymex-counts.csv"));
        var observations = SeriesReader.Read(counts, SeriesKind.Spectra, new ReadOptions()).Observations;
        var station = new Station("hymex", new Sensor(0.18 * 0.03) { BeamWidthM = 0.03 }) { AltitudeM = 496 };
        var rows = ReferenceTable.Read("spectra-centres.csv").GroupBy(row => row["frequency_ghz"]).SelectMany(band =>
        {
            var settings = ProductSettings.For(observations) with { Radar = RadarSettings.AtGHz(band.Key) };
            var steps = ProductCalculator.Compute(station, observations, Known(), ProductCalculator.SpanOf(observations)!.Value, Minute, settings)
                .ToDictionary(step => (step.Period.To - DateTime.UnixEpoch).TotalSeconds);
            return band.Select(row => (Theirs: row, Ours: steps[row["time_unix_s"]]));
        }).ToList();

        Check(ReflectivityDbz, "zh_dbz", 0.05, _ => 1);
        Check(DifferentialReflectivityDb, "zdr_db", 0.01, _ => 1);
        Check(DifferentialPhaseDegPerKm, "kdp_deg_km", 0.01, theirs => Math.Max(theirs, 0.002 / 0.01));
        Check(AttenuationDbPerKm, "ah_db_km", 0.01, theirs => theirs);
        Check(DifferentialAttenuationDbPerKm, "adp_db_km", 0.01, theirs => theirs);
        Check(Correlation, "rho_hv", 1e-4, _ => 1);
        Check(BackscatterPhaseDeg, "delta_deg", 0.01, _ => 1);

        void Check(RadarQuantity quantity, string column, double tolerance, Func<double, double> scale)
        {
            var worst = rows.Max(row => Math.Abs(Of(row.Ours, quantity).Value - row.Theirs[column]) / scale(Math.Abs(row.Theirs[column])));
            output.WriteLine($"{column}: worst difference {worst:G2} in {rows.Count} spectra");
            Assert.InRange(worst, 0, tolerance);
        }
    }

    [Fact]
    public void Small_round_drops_in_long_waves_have_the_rayleigh_reflectivity_and_dry_air_attenuates_nothing()
    {
        var steps = Steps(new Observations { Peaks = Shower(0, 1, 0.6), Extinction = ClearAir(0, 2) }, RadarSettings.AtGHz(2));

        Assert.Equal(steps[0].Distribution!.ReflectivityDbz!.Value.Value, Of(steps[0], ReflectivityDbz).Value, 0.02);
        Assert.Equal((0, 0, 1), (Of(steps[0], DifferentialReflectivityDb).Value, Of(steps[0], DifferentialPhaseDegPerKm).Value, Math.Round(Of(steps[0], Correlation).Value, 12)));
        Assert.Equal((default(Estimate), null), (Of(steps[1], AttenuationDbPerKm), steps[1].Distribution!.Radar!.Of(ReflectivityDbz)));
    }

    [Fact]
    public void A_vertical_beam_sees_no_difference_between_its_polarisations()
    {
        var step = Steps(Mixed, X with { Beam = RadarBeam.Vertical })[0];

        Assert.Equal((0, 0), (Of(step, DifferentialReflectivityDb).Value, Of(step, DifferentialPhaseDegPerKm).Value));
    }

    [Fact]
    public void The_stations_temperature_is_used_unless_one_is_stated()
    {
        var warm = Mixed with { Weather = new[] { new WeatherSample(At(0.5), null, 26.9) } };
        double Attenuation(Observations observations, double? stated) =>
            Of(Steps(observations, RadarSettings.InBand("S") with { TemperatureC = stated })[0], AttenuationDbPerKm).Value;

        AssertNear(Attenuation(Mixed, 26.9), Attenuation(warm, null), 0.001);
        Assert.Equal(Attenuation(Mixed, null), Attenuation(warm, 10));
        Assert.InRange(Attenuation(warm, null) / Attenuation(Mixed, null), 0.6, 0.75);
    }

    [Theory]
    [InlineData("C")]
    [InlineData("W")]
    public void A_band_ends_where_the_curve_at_the_edge_of_its_own_band_puts_the_variable(string band)
    {
        var (curve, radar) = (Uncertain(diameter => 0.02 + 0.01 * Math.Log(diameter)), RadarSettings.InBand(band));
        ProductStep By(CalibrationCurve sizes) => Steps(Mixed, radar, [Epoch(sizes)])[0];
        var (stated, lower, upper) = (By(curve), By(curve.Shifted(0, -1.96)), By(curve.Shifted(0, 1.96)));

        Assert.All(RadarQuantities.All, quantity =>
        {
            var (value, low, high) = Of(stated, quantity);
            double[] moved = [value, Of(lower, quantity).Value, Of(upper, quantity).Value];
            Assert.Equal(moved.Min(), low, 0.02 * (high - low));
            Assert.Equal(moved.Max(), high, 0.02 * (high - low));
        });
    }

    [Theory]
    [InlineData("S", 0.02)]
    [InlineData("C", 0.02)]
    [InlineData("W", 0.2)]
    public void A_spread_of_amplitudes_is_undone(string band, double toleranceDb)
    {
        // Gamma rain with a Dm of 1.8 mm in narrow classes, as it is and as a sensor with this spread reads it.
        const double spread = 0.3, spacing = 0.02, slope = 1.0 / 3;
        var site = Site with { Sensor = new Sensor(100) };
        SizeClass[] classes = [.. Enumerable.Range(0, 200).Select(i => new SizeClass(0.14e-3 * Math.Exp(i * spacing), 0.14e-3 * Math.Exp((i + 1) * spacing)))];
        ProductStep Read(double value)
        {
            var kernel = new SpreadKernel(value, null);
            double Landing(double d) => 1e7 * Math.Pow(d * 1e3, 4) * Math.Exp(-7 * d / 1.8e-3) * site.FallSpeedOf(d);
            int[] counts = [.. classes.Select(sizes => (int)Math.Round(
                kernel.Offsets.Zip(kernel.Weights, (offset, weight) => weight * Landing(sizes.CentreM * Math.Exp(kernel.LogShift(slope) - slope * offset))).Sum()))];
            var result = Known()[0].Result with { Spread = new SpreadEstimate(value, value, value, Stated: true) };
            var settings = new ProductSettings { FromSpectra = true, SpectrumInterval = Minute, Radar = RadarSettings.InBand(band) };
            var observations = new Observations { Spectra = new[] { new Spectrum(At(1), classes, counts) } };
            return ProductCalculator.Compute(site, observations, [new(Period.Always, result)], Minutes(0, 1), Minute, settings)[0];
        }

        var (truth, found) = (Read(0), Read(spread));

        Assert.All(RadarQuantities.All, quantity => output.WriteLine($"{quantity}: {Of(truth, quantity).Value:G5} {Of(found, quantity).Value:G5}"));
        Assert.Equal(Of(truth, ReflectivityDbz).Value, Of(found, ReflectivityDbz).Value, toleranceDb);
        Assert.Equal(Of(truth, DifferentialReflectivityDb).Value, Of(found, DifferentialReflectivityDb).Value, 0.01);
        AssertNear(Of(truth, AttenuationDbPerKm).Value, Of(found, AttenuationDbPerKm).Value, 0.02);
        AssertNear(Of(truth, DifferentialPhaseDegPerKm).Value, Of(found, DifferentialPhaseDegPerKm).Value, 0.03);
    }

    [Fact]
    public void An_events_variables_are_those_of_one_step_over_all_of_it()
    {
        CalibrationEpoch[] timeline = [Epoch(Uncertain(_ => 0.02))];
        var whole = ProductCalculator.Compute(Site, Mixed, timeline, Minutes(0, 2), 2 * Minute, new ProductSettings { Radar = X })[0];

        var summary = Assert.Single(RainEvent.Find(Steps(Mixed, X, timeline), new EventRule { LeastDepthM = 0 })).Summary;

        Assert.All(RadarQuantities.All, quantity => AssertNear(Of(whole, quantity).Value, Of(summary, quantity).Value, 1e-9));
        Assert.All([ReflectivityDbz, DifferentialPhaseDegPerKm, AttenuationDbPerKm], quantity => AssertNear(Of(whole, quantity).High, Of(summary, quantity).High, 0.002));
    }

    [Fact]
    public void A_step_with_a_drop_that_does_not_converge_is_marked_and_has_no_radar_variables()
    {
        var steps = Steps(new Observations { Peaks = (Peak[])[DropAt(0.5, 9.9), .. Shower(1, 2, 1)] }, RadarSettings.AtGHz(70));

        Assert.Equal((StepMarks.RadarUnconverged, StepState.Rain, null), (steps[0].Marks, steps[0].State, steps[0].Distribution!.Radar));
        Assert.True(Of(steps[1], AttenuationDbPerKm).Value > 0);
        Assert.Null(RainEvent.Find(steps)[0].Summary.Distribution!.Radar);
    }

    [Fact]
    public void The_rain_relations_are_the_least_squares_of_the_steps_and_kdp_has_none_where_it_turns_negative()
    {
        var observations = new Observations
        {
            Peaks = Enumerable.Range(0, 30).SelectMany(minute => Shower(minute, minute + 1, 1.4 + 0.1 * minute).Where((_, i) => i % (1 + minute % 3) == 0)).ToArray(),
        };
        var steps = Steps(observations, X, minutes: 30);
        double[] Logs(Func<ProductStep, double> of) => [.. steps.Select(of)];
        var rates = Logs(step => Math.Log10(step.Distribution!.WaterFluxMPerS / MmPerHour));
        var (z, zdr) = (Logs(step => Of(step, ReflectivityDbz).Value / 10), Logs(step => Of(step, DifferentialReflectivityDb).Value / 10));
        var plane = MathNet.Numerics.Fit.MultiDim([.. z.Zip(zdr, (first, second) => new[] { first, second })], rates, intercept: true);

        var tally = StepTally.Of(steps);

        AssertNear(MathNet.Numerics.Fit.Line(z, rates).B, tally.RateByReflectivity?.B, 1e-9);
        AssertNear(MathNet.Numerics.Fit.Line(Logs(step => Math.Log10(Of(step, DifferentialPhaseDegPerKm).Value)), rates).B, tally.RateByPhase?.B, 1e-9);
        AssertNear(Math.Pow(10, plane[0]), tally.RateByReflectivityAndShape?.A, 1e-6);
        AssertNear(plane[2], tally.RateByReflectivityAndShape?.C, 1e-6);
        Assert.Null(StepTally.Of(Steps(observations, RadarSettings.InBand("Ka"), minutes: 30)).RateByPhase);
        Assert.Null(StepTally.Of(Steps(observations, X with { Shape = DropShape.Sphere }, minutes: 30)).RateByReflectivityAndShape);
    }

    [Fact]
    public void A_radar_that_is_kept_out_of_the_calibration_shows_its_bias()
    {
        var model = StationModel.Field(seed: 5) with { Radar = new RadarBehaviour { BiasDb = -3 } };
        var (station, observations) = (model.Station with { Radar = new Radar { Calibrates = false } }, model.Observe(0.025));
        var result = Calibrator.Calibrate(station, observations, new());

        // The simulated radar sees the sixth moment.
        var settings = new ProductSettings { Radar = RadarSettings.AtGHz(2) with { Shape = DropShape.Sphere } };
        var bias = StepTally.Of(ProductCalculator.Compute(station, observations, [new(Period.Always, result)], observations.Span!.Value, Minute, settings)).RadarBias!.Db;

        output.WriteLine($"{bias}");
        Assert.Equal(Calibrator.Calibrate(model.Station, observations with { Reflectivity = default }, new()).Law, result.Law);
        Assert.InRange(-3, bias.Low, bias.High);
        Assert.InRange(bias.High - bias.Low, 0.3, 3);
    }

    [Fact]
    public void Settings_out_of_range_are_refused_by_name()
    {
        Assert.Contains("frequency", Assert.Throws<BadInputException>(() => RadarSettings.AtGHz(double.NaN)).Message, StringComparison.Ordinal);
        Assert.Contains("temperature", Assert.Throws<BadInputException>(() => X with { TemperatureC = 283 }).Message, StringComparison.Ordinal);
        Assert.Contains("canting", Assert.Throws<BadInputException>(() => X with { CantingDeg = -1 }).Message, StringComparison.Ordinal);
        Assert.Contains("Ku, K, Ka", Assert.Throws<BadInputException>(() => RadarSettings.InBand("L")).Message, StringComparison.Ordinal);
    }

    private static IReadOnlyList<ProductStep> Steps(Observations observations, RadarSettings radar, CalibrationEpoch[]? timeline = null, int minutes = 2) =>
        ProductCalculator.Compute(Site, observations, timeline ?? Known(), Minutes(0, minutes), Minute, new ProductSettings { Radar = radar });

    private static Estimate Of(ProductStep step, RadarQuantity quantity) => step.Distribution!.Radar!.Of(quantity)!.Value;
}
