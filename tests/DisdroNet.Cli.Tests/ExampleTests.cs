using System.Globalization;
using System.Text.RegularExpressions;
using DisdroNet.Core.Simulation;
using DisdroNet.Formats;

namespace DisdroNet.Cli.Tests;

/// <summary>The libraries' example, which a project reference compiles and copies beside the tests.</summary>
public sealed class ExampleTests
{
    [Fact]
    public async Task The_example_gives_a_band_that_holds_the_true_size()
    {
        using var scratch = new ScratchFolder();
        var model = StationModel.Field(1);
        StationFolder.Write(scratch.FullName, StationDocument.From(model.Station), model.Observe(0.025));

        var output = (await ChildProcess.RunAsync(Path.Combine(AppContext.BaseDirectory, "Calibrate"), [scratch.FullName])).EnsureSuccess().Output;

        Assert.StartsWith("Calibrated.", output, StringComparison.Ordinal);
        var band = Regex.Match(output, @"mm \((\S+) to (\S+)\)").Groups.Values.Skip(1).Select(mm => double.Parse(mm.Value, CultureInfo.InvariantCulture)).ToList();
        Assert.InRange(1000 * model.TrueLawAt(model.Start)!.Value.DiameterOf(0.01), band[0], band[1]);
    }

    [Fact]
    public void The_packages_page_shows_the_example_as_it_is() => Assert.Contains(
        File.ReadAllText(Repository.PathOf("examples/Calibrate/Program.cs")), File.ReadAllText(Repository.PathOf("examples/README.md")), StringComparison.Ordinal);
}
