using System.Globalization;
using System.Text;
using System.Text.Json;
using DisdroNet.Core.Products;
using DisdroNet.Formats.Products;

namespace DisdroNet.Formats.Tests.Products;

public sealed class ProductTableTests
{
    private static readonly ProductSet Sample = SampleProducts.Calibrated;

    [Fact]
    public async Task The_units_of_the_columns_agree_with_each_others_definitions()
    {
        var rows = (await StepsOf(Sample)).Where(row => row["gamma_mu"] != "").ToList();

        Assert.NotEmpty(rows);
        Assert.All(rows, row =>
        {
            double Of(string name) => double.Parse(row[name], CultureInfo.InvariantCulture);
            void Same(double expected, string name) => Assert.Equal(expected, Of(name), Math.Abs(expected) * 1e-4);

            Same(Of("M0"), "Nt");
            Same(Of("R") * Of("coverage") / 60, "P");
            Same(Math.PI / 6 * 1e-3 * Of("M3"), "LWC");
            Same(Of("M4") / Of("M3"), "Dm");
            Same(256 / Math.PI * 1e3 * Of("LWC") / Math.Pow(Of("Dm"), 4), "Nw");
            Same(Math.Pow(10, Of("Z") / 10), "M6");
            Same(Math.PI / 2 * 1e-6 * Of("M2"), "extinction");
            Same(Of("KED") * Of("R"), "KEF");
            Same(Of("KED") * Of("P"), "TKE");
            Same(Of("exponential_N0") * 6 / Math.Pow(Of("exponential_Lambda"), 4), "M3");
            Same(Math.Sqrt((Of("gamma_mu") + 3) * (Of("gamma_mu") + 4) * Of("M2") / Of("M4")), "gamma_Lambda");
            Same(row.Keys.Where(name => name.StartsWith("ND_", StringComparison.Ordinal)).Sum(name => Of(name) * WidthOf(name)), "Nt");
            Same(Of("R") * Math.Exp(3 * 1.96 * 0.01), "R_high");

            // Drops of 0.3 to 8 mm fall at 1 to 9.2 m/s, which pins the rate and the energy to the water in the air.
            Assert.InRange(Of("R") / 3.6 / Of("LWC"), 1, 9.2);
            Assert.InRange(Math.Sqrt(2 * Of("KED")), 1, 9.2);
        });

        static double WidthOf(string name) =>
            name[3..].Split('-').Select(edge => double.Parse(edge, CultureInfo.InvariantCulture)).Aggregate((a, b) => b - a);
    }

    [Theory]
    [InlineData("dry", "0", "0")]
    [InlineData("missing", "", "")]
    [InlineData("uncalibrated", "", "")]
    public async Task Dry_is_zero_while_missing_and_uncalibrated_are_empty(string state, string rate, string concentration)
    {
        var rows = (await StepsOf(Sample)).Where(row => row["state"] == state).ToList();

        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.Equal((rate, concentration, "", ""), (row["R"], row["ND_1.00-1.10"], row["Dm"], row["Z"])));
    }

    [Fact]
    public async Task Sizes_as_reported_claim_no_calibration_and_no_band()
    {
        var products = SampleProducts.AsReported();

        var rows = await StepsOf(products);

        Assert.All(rows, row => Assert.Equal("as-reported", row["verdict"]));
        Assert.DoesNotContain("R_low", rows[0].Keys);
        Assert.Empty(ProductsDocument.Of(products).Calibrations);
    }

    [Fact]
    public async Task The_json_holds_the_same_values_as_the_csv()
    {
        var rows = await StepsOf(Sample);

        var json = JsonSerializer.SerializeToNode(ProductsDocument.Of(Sample), JsonSerializerOptions.Web)!;

        Assert.Equal(rows.Select(row => row["time"]), json["time"]!.AsArray().Select(time => (string?)time));
        Assert.Equal(rows.Select(row => row["state"]), json["state"]!.AsArray().Select(state => (string?)state));
        Assert.Equal(["calibrated", "insufficient"], json["calibrations"]!.AsArray().Select(used => (string?)used!["verdict"]));
        Assert.Equal("excluded", (string?)json["marks"]![60]![0]);
        Assert.All(ProductVariable.All, variable => Assert.Equal(
            rows.Select(row => row[variable.Name]), json["variables"]![variable.Name]!["values"]!.AsArray().Select(value => value?.ToJsonString() ?? "")));
    }

    [Fact]
    public void A_thinned_set_keeps_the_highest_rate_and_only_what_was_asked_for()
    {
        var rate = ProductVariable.Named("r")!;

        var document = ProductsDocument.Of(Sample.Thinned(20) with { Variables = [rate], WithConcentrations = false });

        Assert.InRange(document.Time.Count, 2, 20);
        Assert.Equal(Sample.Steps.Max(rate.Of), Assert.Single(document.Variables).Value.Values.Max());
        Assert.Null(document.DropNumberConcentration);
    }

    [Fact]
    public async Task Events_are_written_with_their_totals_and_fits()
    {
        var events = RainEvent.Find(Sample.Steps, new EventRule { Gap = TimeSpan.FromMinutes(10) });

        var document = EventsDocument.Of(Sample, events);
        var rows = await TableOf(output => ProductCsv.WriteEventsAsync(output, Sample, events));

        Assert.Equal(2, rows.Count);
        Assert.InRange(document.Zr!.B, 1, 2);
        foreach (var (rain, written, row) in events.Zip(document.Events, rows))
        {
            Assert.Equal(rain.Steps.Sum(ProductVariable.Named("P")!.Of)!.Value, written.Values["P"]!.Value, 1e-4);
            Assert.Equal(written.Values["P"], double.Parse(row["P"], CultureInfo.InvariantCulture));
            Assert.Equal(rain.Steps.Max(ProductVariable.Named("R")!.Of), written.PeakRateMmPerH);
            Assert.InRange(written.GammaFit![9] / written.DropNumberConcentration[9], 0.7, 1.4);
        }
    }

    private static Task<List<Dictionary<string, string>>> StepsOf(ProductSet products) => TableOf(output => ProductCsv.WriteStepsAsync(output, products));

    private static async Task<List<Dictionary<string, string>>> TableOf(Func<Stream, Task> write)
    {
        using var output = new MemoryStream();
        await write(output);
        var lines = Encoding.UTF8.GetString(output.ToArray()).TrimEnd('\n').Split('\n').Select(line => line.Split(',')).ToList();
        Assert.All(lines, line => Assert.Equal(lines[0].Length, line.Length));
        return [.. lines.Skip(1).Select(line => lines[0].Zip(line).ToDictionary())];
    }
}
