using DisdroNet.Core.Network;

namespace DisdroNet.Core.Simulation;

/// <summary>Where and when the drops of one size left the cloud base, in the frame that drifts with the cells.</summary>
internal readonly record struct Origin(Horizontal Place, double Second);

/// <summary>Endless cells of one kind: one at a random spot in each box of a lattice in space and time.</summary>
internal sealed class StormCells(Chance chance, double radiusM, double lifeS, double rateMPerS)
{
    private const double WidestRadius = 1.3;
    private const double OneMmPerHour = 1e-3 / 3600;

    private readonly double boxM = 1.5 * radiusM;
    private readonly double boxS = 0.6 * lifeS;

    /// <summary>Adds each class's drops per cubic metre.</summary>
    /// <param name="origins">For each class of <see cref="GammaRain"/>. They lie in order on a line, so any two bound those between.</param>
    /// <param name="strengths">Unless empty, gains how deep inside a cell each origin is, from 0 to 1 for each cell.</param>
    /// <returns>Whether any origin is in a cell.</returns>
    public bool AddDrops(Origin[] origins, Span<double> perM3, Span<double> strengths)
    {
        var (time, isWet) = (Boxes(origins[0].Second, origins[^1].Second, lifeS / 2, boxS), false);
        var (first, end) = (0, 0);
        for (var k = time.First; k <= time.Last; k++)
        {
            // Only these classes left the cloud while a cell of this time box was alive.
            while (first < origins.Length && origins[first].Second < k * boxS - lifeS / 2)
            {
                first++;
            }

            while (end < origins.Length && origins[end].Second < (k + 1) * boxS + lifeS / 2)
            {
                end++;
            }

            isWet |= first < end && AddCells(k, origins.AsSpan(..end), first, perM3, strengths);
        }

        return isWet;
    }

    private static (long First, long Last) Boxes(double one, double other, double reach, double box) =>
        ((long)Math.Floor((Math.Min(one, other) - reach) / box), (long)Math.Floor((Math.Max(one, other) + reach) / box));

    private bool AddCells(long k, ReadOnlySpan<Origin> origins, int first, Span<double> perM3, Span<double> strengths)
    {
        var east = Boxes(origins[first].Place.East, origins[^1].Place.East, WidestRadius * radiusM, boxM);
        var north = Boxes(origins[first].Place.North, origins[^1].Place.North, WidestRadius * radiusM, boxM);
        var isWet = false;
        for (var i = east.First; i <= east.Last; i++)
        {
            for (var j = north.First; j <= north.Last; j++)
            {
                isWet |= AddCell((i, j, k), origins, first, perM3, strengths);
            }
        }

        return isWet;
    }

    private bool AddCell((long I, long J, long K) box, ReadOnlySpan<Origin> origins, int first, Span<double> perM3, Span<double> strengths)
    {
        var (i, j, k) = box;
        var cell = chance.For(i).For(j).For(k);
        var middle = boxM * new Horizontal(i + cell.For(0).Uniform, j + cell.For(1).Uniform);
        var (peak, radius) = (boxS * (k + cell.For(2).Uniform), radiusM * cell.For(3).Between(2 - WidestRadius, WidestRadius));
        Span<double> drops = default;
        for (var c = first; c < origins.Length; c++)
        {
            var age = 2 * (origins[c].Second - peak) / lifeS;
            if (age is > -1 and < 1 && 1 - (origins[c].Place - middle).Squared / (radius * radius) is > 0 and var depth)
            {
                drops = drops.IsEmpty ? DropsOf(cell) : drops;
                var root = (1 - age * age) * depth;
                perM3[c] += root * root * drops[c];
                if (!strengths.IsEmpty)
                {
                    strengths[c] += root * root;
                }
            }
        }

        return !drops.IsEmpty;
    }

    private double[] DropsOf(Chance cell)
    {
        var drops = new double[GammaRain.ClassCount];
        var rate = rateMPerS * Math.Exp(0.6 * cell.For(4).Normal);
        var size = 1.05e-3 * Math.Pow(rate / OneMmPerHour, 0.17) * Math.Exp(0.2 * cell.For(5).Normal);
        GammaRain.Fill(drops, rate, size, cell.For(6).Between(2, 8));
        return drops;
    }
}
