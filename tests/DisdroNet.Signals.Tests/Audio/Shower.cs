using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio;

namespace DisdroNet.Signals.Tests.Audio;

/// <summary>Random drops and regular tips, to be rendered and found again.</summary>
internal sealed record Shower
{
    public static DateTime Start { get; } = new(2025, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    public double Seconds { get; init; } = 12;

    public double DryUntilS { get; init; } = 0.2;

    public double DropsPerS { get; init; } = 40;

    /// <summary>Sizes are spread exponentially above 0.2 mm, with this mean excess.</summary>
    public double SpreadMm { get; init; } = 0.7;

    public double LargestMm { get; init; } = 5;

    public double TipEveryS { get; init; } = 3.37;

    public AudioRendering Rendering { get; init; } = new();

    public Observations Truth
    {
        get
        {
            var (random, peaks, tips) = (new Random(Rendering.Seed), new List<Peak>(), new List<Tip>());
            for (var time = DryUntilS; (time -= Math.Log(random.NextDouble()) / DropsPerS) < Seconds - 0.1;)
            {
                var diameterMm = 0.2 + -SpreadMm * Math.Log(random.NextDouble()) % (LargestMm - 0.2);
                peaks.Add(new Peak(Start.AddSeconds(time), AmplitudeOf(diameterMm)));
            }

            for (var time = DryUntilS + TipEveryS; time < Seconds - 0.3; time += TipEveryS)
            {
                tips.Add(new Tip(Start.AddSeconds(time)));
            }

            return new Observations { Peaks = peaks.ToArray(), Tips = tips.ToArray() };
        }
    }

    public static float AmplitudeOf(double diameterMm) => (float)new AudioRendering().Law.AmplitudeOf(diameterMm / 1000);

    public byte[] Wav(Observations? truth = null)
    {
        using var wav = new MemoryStream();
        AudioRenderer.Render(wav, truth ?? Truth, new Period(Start, Start.AddSeconds(Seconds)), Rendering);
        return wav.ToArray();
    }

    public Task<Findings> AnalyseAsync(Observations? truth = null) => Findings.OfAsync(Wav(truth), new AudioOptions { ToneHz = Rendering.ToneHz });
}
