using System.Globalization;
using System.Text.Json.Nodes;
using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio;

namespace DisdroNet.Signals.Tests.Audio;

public sealed class ReferenceRecordingTests
{
    [Theory]
    [InlineData("cordoba", 0.95)]
    [InlineData("downpour", 0.90)]
    public async Task Drops_and_tips_are_found_in_a_synthesised_recording(string name, double found)
    {
        var folder = ReferenceData.PathOrSkip($"audio/{name}");
        var truth = JsonNode.Parse(File.ReadAllText($"{folder}/truth.json"))!;
        var drops = File.ReadLines($"{folder}/drops.csv").Skip(1).Select(row => Array.ConvertAll(row.Split(','), Number))
            .Select(cells => new Peak(Shower.Start.AddSeconds(cells[0]), (float)cells[1])).ToArray();

        var findings = await Findings.OfAsync(AudioSource.Open($"{folder}/sensor.wav"), new AudioOptions { ToneHz = (double)truth["toneHz"]! });

        // These recordings follow the paper's law too, but round their amplitudes: the margin keeps the drops of just 0.7 mm in.
        findings.Against(drops, smallestMm: 0.6995).AssertGood(found);
        findings.AssertTipsAre(truth["tipSeconds"]!.AsArray().Select(second => new Tip(Shower.Start.AddSeconds((double)second!))).ToArray());
        Assert.Equal(1, findings.Summary.Sensor!.ResonanceHz / (double)truth["resonanceHz"]!, 0.02);
        Assert.Equal(1, findings.Summary.Sensor.DampingPerS / (double)truth["dampingPerS"]!, 0.02);
    }

    [Fact]
    public async Task The_labelled_drops_on_a_real_membrane_are_found()
    {
        var folder = ReferenceData.PathOrSkip("audio/membrane");
        var labels = File.ReadLines($"{folder}/labels.txt").Select(row => Number(row.Split('\t')[0])).ToList();

        var findings = await Findings.OfAsync(AudioSource.Open($"{folder}/sensor.wav"));

        var peaks = findings.Peaks.ConvertAll(peak => (peak.Time - Shower.Start).TotalSeconds);
        var (found, labelled) = (ShareNear(labels, peaks), ShareNear(peaks, labels));
        TestContext.Current.TestOutputHelper?.WriteLine($"found {found:P1}, labelled {labelled:P1}");
        Assert.InRange(found, 0.95, 1);
        Assert.InRange(labelled, 0.75, 1);
        Assert.Empty(findings.Tips);
        Assert.Null(findings.Summary.Sensor);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static double ShareNear(List<double> times, List<double> others) =>
        times.Average(time => others.Exists(other => Math.Abs(other - time) <= 0.01) ? 1.0 : 0);
}
