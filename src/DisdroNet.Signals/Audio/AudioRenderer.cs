using System.Buffers.Binary;
using DisdroNet.Core;
using DisdroNet.Core.Series;
using DisdroNet.Signals.Audio.Input;
using MathNet.Numerics.Distributions;

namespace DisdroNet.Signals.Audio;

/// <summary>Turns a station's peaks and tips into what its sound card would have recorded.</summary>
public static class AudioRenderer
{
    // A pulse is drawn until it has fallen far below the last bit, or for this long.
    private const double NegligibleLevel = 1e-7;
    private const double LongestPulseS = 1;
    private const double LatestCrestS = 0.1;

    // A draw from this table is normal out to 4.3 standard deviations, and much faster than a transform.
    private static readonly double[] NormalQuantiles = [.. Enumerable.Range(0, 1 << 16).Select(i => Normal.InvCDF(0, 1, (i + 0.5) / (1 << 16)))];

    /// <summary>
    /// Writes a period as 16-bit mono WAV, a second at a time, to a stream that need not seek. Each peak becomes a pulse of the
    /// sensor model that crests at the peak's time and amplitude; each tip starts a tone.
    /// </summary>
    /// <param name="progress">Is told how much of the period has been written.</param>
    public static void Render(
        Stream output,
        Observations observations,
        Period period,
        AudioRendering rendering,
        Action<TimeSpan>? progress = null,
        CancellationToken cancellation = default)
    {
        var rate = rendering.SampleRateHz;
        if (rendering.ToneHz >= rate / 2.0 && !observations.Tips.IsEmpty)
        {
            throw new BadInputException($"A tone of {rendering.ToneHz} Hz needs a sample rate above {2 * rendering.ToneHz} Hz, not {rate} Hz.");
        }

        var frames = (long)Math.Round(period.Duration.TotalSeconds * rate);
        WavHeader.WriteMono16(output, rate, frames);

        // The canvas reaches beyond the second being written, so that each pulse and tone is drawn once.
        var canvas = new double[(int)((2 + LongestPulseS + rendering.ToneLength.TotalSeconds) * rate)];
        var (bytes, random, drawnUntil) = (new byte[2 * rate], new Random(rendering.Seed), period.From);
        for (var second = 0L; second * rate < frames; second++)
        {
            cancellation.ThrowIfCancellationRequested();
            var origin = period.From.AddSeconds(second);
            var due = new Period(drawnUntil, origin.AddSeconds(1 + LatestCrestS));
            Draw(canvas, observations.Within(due.Intersect(period)), origin, rendering);
            drawnUntil = due.To;

            var count = (int)Math.Min(rate, frames - second * rate);
            AddElectronics(canvas.AsSpan(0, count), second, rendering, random);
            Quantise(canvas.AsSpan(0, count), bytes);
            output.Write(bytes, 0, 2 * count);

            canvas.AsSpan(rate).CopyTo(canvas);
            canvas.AsSpan(^rate).Clear();
            progress?.Invoke(TimeSpan.FromSeconds(second + (double)count / rate));
        }
    }

    private static void Draw(double[] canvas, Observations due, DateTime origin, AudioRendering rendering)
    {
        foreach (var peak in due.Peaks.Span)
        {
            DrawPulse(canvas, (peak.Time - origin).TotalSeconds, peak.Amplitude, rendering);
        }

        foreach (var tip in due.Tips.Span)
        {
            DrawTone(canvas, (tip.Time - origin).TotalSeconds, rendering);
        }
    }

    private static void DrawPulse(double[] canvas, double crestS, double amplitude, AudioRendering rendering)
    {
        var pulse = rendering.Sensor.PulseOf(rendering.Law.DiameterOf(amplitude));
        var (rate, startS, scale) = (rendering.SampleRateHz, crestS - pulse.CrestTimeS, rendering.Gain * amplitude / pulse.CrestM);
        var lengthS = Math.Min(LongestPulseS, Math.Log(1 + Math.Abs(rendering.Gain) * amplitude / NegligibleLevel) / pulse.DecayPerS);
        for (var i = Math.Max(0, (int)(startS * rate)); i < (crestS + lengthS) * rate; i++)
        {
            canvas[i] += scale * pulse.DisplacementAt((double)i / rate - startS);
        }
    }

    private static void DrawTone(double[] canvas, double startS, AudioRendering rendering)
    {
        var (rate, lengthS, rampS) = (rendering.SampleRateHz, rendering.ToneLength.TotalSeconds, rendering.ToneRamp.TotalSeconds);
        for (var i = (int)Math.Ceiling(startS * rate); i < (startS + lengthS) * rate; i++)
        {
            var timeS = (double)i / rate - startS;
            var swell = rampS > 0 ? Math.Min(1, Math.Min(timeS, lengthS - timeS) / rampS) : 1;
            canvas[i] += rendering.ToneLevel * (1 - double.CosPi(swell)) / 2 * double.SinPi(2 * rendering.ToneHz * timeS);
        }
    }

    private static void AddElectronics(Span<double> samples, long second, AudioRendering rendering, Random random)
    {
        var (sine, cosine) = double.SinCosPi(2 * rendering.MainsHz * second);
        var (stepSine, stepCosine) = double.SinCosPi(2 * rendering.MainsHz / rendering.SampleRateHz);
        foreach (ref var sample in samples)
        {
            var hum = sine + 0.2 * sine * (3 - 4 * sine * sine);
            sample += rendering.Offset + rendering.HumLevel * hum + rendering.NoiseLevel * NormalQuantiles[random.Next(NormalQuantiles.Length)];
            (sine, cosine) = (sine * stepCosine + cosine * stepSine, cosine * stepCosine - sine * stepSine);
        }
    }

    private static void Quantise(ReadOnlySpan<double> samples, Span<byte> bytes)
    {
        for (var i = 0; i < samples.Length; i++)
        {
            BinaryPrimitives.WriteInt16LittleEndian(bytes[(2 * i)..], (short)Math.Clamp(Math.Round(samples[i] * 32768), short.MinValue, short.MaxValue));
        }
    }
}
