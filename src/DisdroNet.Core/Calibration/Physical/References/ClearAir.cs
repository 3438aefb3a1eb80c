using DisdroNet.Core.Calibration.Physical.Drops;

namespace DisdroNet.Core.Calibration.Physical.References;

/// <summary>What a sampled reference reads without rain, from the dry time on either side of each spell.</summary>
/// <param name="Noise">One standard deviation of a single sample.</param>
internal sealed record ClearAir(double Level, double Noise)
{
    private const int MostDropsWhenDry = 10;
    private const int WindowsSearched = 18;
    private const int WindowsUsed = 3;

    /// <summary>Rain washes haze out and humidity swells it, so the background within a spell is known only to this share.</summary>
    private const double LevelUncertainty = 0.5;

    /// <summary>The share of the background by which it wanders from one reading to the next.</summary>
    private const double Wander = 0.2;

    private static readonly TimeSpan Window = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan GapBetweenSpells = TimeSpan.FromMinutes(30);

    /// <param name="valuesIn">The reference's samples in a period of the sensor's clock.</param>
    /// <param name="usualLevel">What the background may be where no dry time shows it.</param>
    public static List<Reading> AddTo(List<Reading> readings, DropRecord drops, Func<Period, double[]> valuesIn, double usualLevel, TimeSpan step)
    {
        var result = new List<Reading>(readings.Count);
        foreach (var spell in readings.SplitWhere((earlier, later) => later.Period.From - earlier.Period.To > GapBetweenSpells))
        {
            var before = Beside(spell[0].Period.From, -Window, drops, valuesIn);
            var after = Beside(spell[^1].Period.To, Window, drops, valuesIn);

            // The lower side, because fog or rain that the sensor missed can only raise the other.
            var air = before is null || after?.Level < before.Level ? after : before;
            var level = air is null ? 0 : Math.Min(air.Level, spell.Min(reading => reading.Amount / reading.Seconds) + air.Noise);
            var doubt = air is null ? usualLevel : Numeric.Hypot(LevelUncertainty * level, usualLevel / 50);
            result.AddRange(spell.Select(reading => reading with
            {
                Background = level * reading.Seconds,
                BackgroundDoubt = doubt * reading.Seconds,
                Noise = reading.Seconds * Numeric.Hypot((air?.Noise ?? 0) * Math.Sqrt(step / reading.Period.Duration), Wander * level, usualLevel / 100),
            }));
        }

        return result;
    }

    private static ClearAir? Beside(DateTime edge, TimeSpan stride, DropRecord drops, Func<Period, double[]> valuesIn)
    {
        var (values, windows) = (new List<double>(), 0);
        for (var i = 0; i < WindowsSearched && windows < WindowsUsed; i++)
        {
            var middle = edge + (i + 0.5) * stride;
            var window = new Period(middle - Window / 2, middle + Window / 2);
            if (drops.CountIn(window) <= MostDropsWhenDry && valuesIn(window) is { Length: > 0 } dry)
            {
                values.AddRange(dry);
                windows++;
            }
        }

        if (values.Count < 2)
        {
            return null;
        }

        var level = Numeric.Median([.. values]);
        var steps = Numeric.Tabulate(values.Count - 1, i => Math.Abs(values[i + 1] - values[i]));
        return new ClearAir(level, Numeric.SigmasPerMad * Numeric.Median(steps) / Math.Sqrt(2));
    }
}
