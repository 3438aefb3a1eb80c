using System.Numerics.Tensors;
using DisdroNet.Core.Physics;
using DisdroNet.Signals.Audio.Filters;

namespace DisdroNet.Signals.Audio.Detection;

/// <summary>
/// Finds drops on a sensor that obeys Eq. 2. With the resonance undone, each drop is one short pulse of force, free of its neighbours'
/// ringing. The pulse's area and length, put back through the sensor model, give the crest that the drop would have had alone.
/// </summary>
internal sealed class ForceDetector(Timebase timebase, Disturbances disturbances, HumRemover hum, float step, int capacity)
{
    private const double WidthRatio = 2.2;
    private const int MostTraces = 4;

    // Peaks are reported from a little above the level at which half are seen, so that the threshold is a sharp edge.
    private const double ReportedDeviations = 1.25 * ForceTrace.ThresholdDeviations;

    // A pulse's length can be measured only well above the noise. Fainter drops are small, and all take about this long.
    private const double MeasurableDeviations = 50;
    private const double SmallDropContactS = 0.15e-3;

    // A resonance that is learnt 1% wrong leaves a soft swell of force just after a large drop.
    private const double EchoShare = 0.025;
    private const double EchoResponses = 7;

    // Each swing of a clipped drop's ringing may clip again, up to this many response times after the last.
    private const double ClipGapResponses = 5;

    private readonly ForceTrace[] allTraces =
        [.. Enumerable.Range(0, MostTraces).Select(level => new ForceTrace(timebase, Window.SmoothingS * Math.Pow(WidthRatio, level), capacity))];

    public List<Impact> Search(Window window, Resonator resonator)
    {
        var traces = Trace(window, resonator);
        var sensor = resonator.Sensor;
        var threshold = traces.Min(trace => FaintestCrest(trace, sensor));
        var pulses = FindPulses(traces);
        var impacts = new List<Impact>();
        for (var i = 0; i < pulses.Count; i++)
        {
            var (index, level) = pulses[i];
            if (window.IsInCore(index) && !(level > 0 && IsEcho(traces[level], index, resonator)))
            {
                var (centre, pulse) = Measure(traces, pulses, i, sensor);
                var timeS = window.TimeAt(centre) - pulse.ContactS / 2 + pulse.CrestTimeS;
                impacts.Add(new Impact(timeS, Math.Min(1, pulse.CrestM), threshold, DeadTimeOn(traces[level]), IsByOnset: false));
            }
        }

        impacts.RemoveAll(impact => !(impact.Amplitude >= threshold));
        MarkClipped(window, resonator, impacts, threshold);
        return impacts;
    }

    // A larger drop's pulse covers a smaller one's for about this long on either side.
    private static double DeadTimeOn(ForceTrace trace) => 0.1e-3 + 3 * trace.WidthS;

    private static int? IndexAt(List<(int Index, int Level)> pulses, int place) => place >= 0 && place < pulses.Count ? pulses[place].Index : null;

    private static bool IsAlone(int index, int? previous, int? next, int apart) => !(index - previous <= apart || next - index <= apart);

    private static double FaintestCrest(ForceTrace trace, SensorModel sensor)
    {
        var widthS = Math.Sqrt(trace.WidthS * trace.WidthS + SmallDropContactS * SmallDropContactS / 12);
        var area = ReportedDeviations * trace.Noise * Math.Sqrt(2 * Math.PI) * widthS;
        return sensor.PulseOfForce(area / SmallDropContactS, SmallDropContactS).CrestM;
    }

    /// <summary>The force at each width up to the sensor's own response time, beyond which smoothing gains nothing.</summary>
    private ForceTrace[] Trace(Window window, Resonator resonator)
    {
        var traces = allTraces[..Math.Max(2, allTraces.Count(trace => trace.WidthS < 0.8 * resonator.ResponseS))];
        resonator.Invert(window.Smooth, timebase, traces[0].Resize(window.Length));
        hum.ChooseMains(traces[0].Values);

        // A trace widened from a clean one has little hum left to fit. A tone, though, can spoil the narrow trace's fit.
        var hasTone = disturbances.HasTone(window.TimeAt(0), window.TimeAt(window.Length));
        for (var level = 0; level < traces.Length; level++)
        {
            if (hasTone)
            {
                Widen(traces, level);
            }

            // Rounding to the last bit is noise even where the signal is too quiet to show it.
            traces[level].Clean(hum, leastNoise: step / Math.Sqrt(12) * Math.Max(1, resonator.NoiseGain(traces[level].WidthS, timebase)));
            if (!hasTone)
            {
                Widen(traces, level);
            }
        }

        return traces;
    }

    private void Widen(ForceTrace[] traces, int level)
    {
        if (level + 1 < traces.Length)
        {
            var kernel = Fir.Gaussian(traces[level].WidthS * Math.Sqrt(WidthRatio * WidthRatio - 1) * timebase.RateHz);
            Fir.Apply(traces[level].Values, kernel, traces[level + 1].Resize(traces[level].Values.Length));
        }
    }

    /// <summary>Every pulse, in order, with the narrowest trace that shows it.</summary>
    private List<(int Index, int Level)> FindPulses(ForceTrace[] traces)
    {
        var pulses = new List<(int Index, int Level)>();
        for (var level = 0; level < traces.Length; level++)
        {
            var apart = timebase.Samples(2.5 * traces[level].WidthS);
            foreach (var index in traces[level].FindPulses())
            {
                var place = ~pulses.BinarySearch((index, level));
                if (level == 0 || IsAlone(index, IndexAt(pulses, place - 1), IndexAt(pulses, place), apart))
                {
                    pulses.Insert(place, (index, level));
                }
            }
        }

        return pulses;
    }

    private bool IsEcho(ForceTrace trace, int index, Resonator resonator)
    {
        var before = trace.Values[Math.Max(0, index - timebase.Samples(EchoResponses * resonator.ResponseS))..index];
        return trace.Values[index] < EchoShare * TensorPrimitives.Max<float>(before);
    }

    private (double Centre, SensorPulse Pulse) Measure(ForceTrace[] traces, List<(int Index, int Level)> pulses, int place, SensorModel sensor)
    {
        var (index, level) = pulses[place];
        var (previous, next) = (IndexAt(pulses, place - 1), IndexAt(pulses, place + 1));
        var trace = traces[level];
        var (area, centre, variance) = trace.Moments(index, previous, next);
        var contactS = SmallDropContactS;
        if (trace.Values[index] > MeasurableDeviations * trace.Noise && !trace.IsDisturbedAt(index))
        {
            // A square pulse's variance is a twelfth of its length squared. The smoothing and the differences add their own.
            var ownVariance = variance - Math.Pow(trace.WidthS * timebase.RateHz, 2) - 1.0 / 6;
            contactS = Math.Max(SmallDropContactS / 2, timebase.Seconds(Math.Sqrt(12 * double.MaxNumber(0, ownVariance))));
        }
        else if (level + 1 < traces.Length && traces[level + 1] is var wider && IsAlone(index, previous, next, 2 * wider.HalfSpan))
        {
            (area, centre, _) = wider.Moments(index, previous, next);
        }

        return (centre, sensor.PulseOfForce(timebase.Seconds(area) / contactS, contactS));
    }

    /// <summary>Clipping breaks Eq. 2, so whatever was found around it gives way to one peak at full scale.</summary>
    private void MarkClipped(Window window, Resonator resonator, List<Impact> impacts, double threshold)
    {
        var (gapS, lastEndS) = (ClipGapResponses * resonator.ResponseS, double.NegativeInfinity);
        var (beforeS, afterS) = (resonator.ResponseS + 0.3e-3, 2 * resonator.ResponseS + 0.6e-3);
        var clipped = new List<Impact>();
        foreach (var clip in disturbances.ClipsByDrops(window.TimeAt(0), window.TimeAt(window.Length)))
        {
            impacts.RemoveAll(impact => impact.TimeS > clip.FromS - beforeS && impact.TimeS < clip.ToS + afterS);
            if (clip.FromS > lastEndS + gapS && clip.FromS >= window.TimeAt(window.CoreFrom) && clip.FromS < window.TimeAt(window.CoreTo))
            {
                clipped.Add(new Impact(clip.FromS + Math.Min(clip.LengthS / 2, 1.5 * resonator.ResponseS), 1, threshold, afterS, IsByOnset: false));
            }

            lastEndS = clip.ToS;
        }

        impacts.AddRange(clipped);
    }
}
