using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio;

namespace DisdroNet.Signals.Tests.Audio;

/// <summary>All that an analysis found in audio that began at <see cref="Shower.Start"/>.</summary>
internal sealed record Findings(List<Peak> Peaks, List<Tip> Tips, AudioSummary Summary)
{
    public static Task<Findings> OfAsync(byte[] wav, AudioOptions? options = null) =>
        OfAsync(AudioSource.FromStream(new MemoryStream(wav), "the test"), options);

    public static async Task<Findings> OfAsync(AudioSource source, AudioOptions? options = null)
    {
        using (source)
        {
            var (peaks, tips) = (new List<Peak>(), new List<Tip>());
            var analysis = new AudioAnalysis(source, (options ?? new AudioOptions()) with { Start = Shower.Start });
            await analysis.RunAsync(peaks.Add, tips.Add, cancellation: TestContext.Current.CancellationToken);
            return new Findings(peaks, tips, analysis.Summarise());
        }
    }

    /// <summary>Pairs true drops, the largest first, each with the nearest free peak within 1 ms.</summary>
    public Score Against(ReadOnlyMemory<Peak> drops, double smallestMm = 0.7)
    {
        var tolerance = TimeSpan.FromMilliseconds(1);
        var (peaks, taken) = (Peaks.ToArray(), new HashSet<int>());
        var pairs = new List<(Peak Drop, Peak? Peak)>();
        foreach (var drop in drops.ToArray().OrderByDescending(drop => drop.Amplitude))
        {
            var first = TimeSeries.CountBefore<Peak>(peaks, drop.Time - tolerance);
            var match = Enumerable.Range(first, TimeSeries.CountBefore<Peak>(peaks, drop.Time + tolerance) - first)
                .Where(i => !taken.Contains(i)).OrderBy(i => (peaks[i].Time - drop.Time).Duration()).FirstOrDefault(-1);
            pairs.Add((drop, match >= 0 && taken.Add(match) ? peaks[match] : null));
        }

        var ratios = pairs.Where(pair => pair.Drop.Amplitude >= Shower.AmplitudeOf(Math.Max(1, smallestMm)) && pair.Peak is { IsSaturated: false })
            .Select(pair => (double)pair.Peak!.Value.Amplitude / pair.Drop.Amplitude).Order().DefaultIfEmpty(double.NaN).ToList();
        var gain = ratios[ratios.Count / 2];
        var score = new Score(
            Found: pairs.Where(pair => pair.Drop.Amplitude >= Shower.AmplitudeOf(smallestMm)).Average(pair => pair.Peak is null ? 0.0 : 1),
            False: 1 - (double)taken.Count / peaks.Length,
            gain,
            WellSized: ratios.Average(ratio => Math.Abs(ratio / gain - 1) <= 0.08 ? 1.0 : 0));
        TestContext.Current.TestOutputHelper?.WriteLine(score.ToString());
        return score;
    }

    public void AssertTipsAre(ReadOnlyMemory<Tip> expected) =>
        Assert.Equal(expected.ToArray(), Tips, (left, right) => (left.Time - right.Time).Duration() <= TimeSpan.FromMilliseconds(5));
}

/// <param name="Found">The share of the drops, from the smallest size that counts, that have a peak.</param>
/// <param name="False">The share of the peaks that have no drop of any size.</param>
/// <param name="Gain">The median amplitude over the true one, from 1 mm up.</param>
/// <param name="WellSized">The share of those amplitudes within 8% of that gain.</param>
internal sealed record Score(double Found, double False, double Gain, double WellSized)
{
    public void AssertGood(double found = 0.95)
    {
        Assert.InRange(Found, found, 1);
        Assert.InRange(False, 0, 0.01);
        Assert.InRange(WellSized, 0.9, 1);
    }

    public override string ToString() => $"found {Found:P1}, false {False:P2}, gain {Gain:F3}, well sized {WellSized:P1}";
}
