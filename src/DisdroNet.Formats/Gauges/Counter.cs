using DisdroNet.Formats.Clocks;

namespace DisdroNet.Formats.Gauges;

/// <summary>The rain that one row stands for, in the unit of its column.</summary>
/// <param name="Interval">It fell within this long before <paramref name="Time"/>.</param>
internal readonly record struct Rainfall(DateTime Time, double Amount, TimeSpan Interval);

/// <summary>Turns a counter's readings into rain, making none of its start, its resets, its wrapping or its glitches.</summary>
internal sealed class Counter(RainScale scale, ReadContext context)
{
    private const int ReadingsInAGlitch = 5;

    private static readonly double[] Moduli = [256, 4096, 32_768, 65_536, 1 << 24, 1L << 31, 1L << 32, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

    // Evaporation and wind move a weighing gauge's total by about this much.
    private readonly double jitter = Math.Max(2 / scale.Millimetres, 5 * scale.Tip);

    /// <summary>Each reading that adds rain, with the time since the reading before.</summary>
    public List<Rainfall> Rainfalls(ReadOnlySpan<Timed<double>> readings)
    {
        var rainfalls = new List<Rainfall>();
        if (readings.IsEmpty)
        {
            return rainfalls;
        }

        var (level, since, lastRise) = (readings[0].Value, readings[0].Time, 0.0);
        for (var i = 1; i < readings.Length; i++)
        {
            if (GlitchLength(readings[i..], level) is > 0 and var length)
            {
                foreach (var glitch in readings.Slice(i, length))
                {
                    context.Skip(glitch.Line, "in which the counter leaves its course and comes back");
                }

                i += length - 1;
                continue;
            }

            var (time, line, value) = readings[i];
            var (rise, next) = value >= level ? (value - level, value) : AfterFall(level, value, Math.Max(5 * scale.Tip, 2 * lastRise));
            if (rise > scale.MostIn(time - since) / 2)
            {
                context.Skip(line, "in which the counter jumps by more rain than can fall");
            }
            else if (rise > 0)
            {
                rainfalls.Add(new Rainfall(time, rise, time - since));
                lastRise = rise;
            }

            (level, since) = (next, time);
        }

        return rainfalls;
    }

    /// <param name="usualRise">The most that may have fallen since the reading before.</param>
    private (double Rise, double Level) AfterFall(double level, double value, double usualRise)
    {
        // A register may count tips while the column shows their depth.
        var wrapped = Moduli.Concat(Moduli.Where(modulus => modulus >= 256).Select(modulus => modulus * scale.Tip))
            .Where(modulus => modulus > level && modulus >= 256 * scale.Tip * 0.999)
            .Min(modulus => (double?)(modulus - level + value));
        if (wrapped <= Math.Min(2 * usualRise, level / 10))
        {
            context.Note("The counter wraps around at its largest value.");
            return (wrapped.Value, value);
        }

        if (level - value <= jitter && value > level / 2)
        {
            context.Note("The counter falls back a little; rain is counted again once it passes its highest reading.");
            return (0, level);
        }

        context.Note("The counter was reset, which is not counted as rain.");
        return (value <= usualRise ? value : 0, value);
    }

    /// <summary>How many readings, from the first, stray from the counter's level before it returns there; 0 if it does not.</summary>
    private int GlitchLength(ReadOnlySpan<Timed<double>> readings, double level)
    {
        var stray = readings[0].Value;
        var isFar = Math.Abs(stray - level) > Math.Max(25 * scale.Tip, jitter);
        for (int i = 1, steps = 0; stray != level && i < readings.Length && steps < ReadingsInAGlitch; i++)
        {
            var (before, value) = (readings[i - 1].Value, readings[i].Value);
            if (stray > level && value < stray)
            {
                return value >= level && value - level < stray - value && (value > 0 || isFar) ? i : 0;
            }

            // After a true reset the counter climbs back step by step; after a glitch it leaps.
            if (stray < level && value >= level)
            {
                var leap = value - before;
                return leap > Math.Max(1.5 * scale.Tip, (level - stray) / 2) && value - level <= leap / (i > ReadingsInAGlitch ? 10 : 2) ? i : 0;
            }

            steps += isFar && value == stray ? 0 : 1;
        }

        return 0;
    }
}
