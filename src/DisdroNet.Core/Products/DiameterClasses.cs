using DisdroNet.Core.Series;

namespace DisdroNet.Core.Products;

/// <summary>The classes of true diameter on which every N(D) is stated, so that any two sensors or calibrations can be compared.</summary>
public static class DiameterClasses
{
    /// <summary>From 0.1 to 10 mm: 0.1 mm wide up to 2 mm, 0.25 mm up to 4, 0.5 mm up to 8, then 1 mm.</summary>
    public static IReadOnlyList<SizeClass> All { get; } =
        [.. Evenly(100, 2000, 100), .. Evenly(2000, 4000, 250), .. Evenly(4000, 8000, 500), .. Evenly(8000, 10_000, 1000)];

    internal static double SmallestM => All[0].LowerM;

    internal static double LargestM => All[^1].UpperM;

    internal static double WidthOf(SizeClass sizes) => sizes.UpperM - sizes.LowerM;

    /// <summary>The diameter that halves the water, where the water of each class is spread evenly over it.</summary>
    /// <param name="water">By rising diameter, in any unit.</param>
    internal static double? MedianOf(IReadOnlyList<(SizeClass Sizes, double Water)> water)
    {
        var remaining = water.Sum(entry => entry.Water) / 2;
        foreach (var (sizes, amount) in water)
        {
            if (amount > 0 && amount >= remaining)
            {
                return sizes.LowerM + WidthOf(sizes) * remaining / amount;
            }

            remaining -= amount;
        }

        return null;
    }

    private static IEnumerable<SizeClass> Evenly(int fromMicrons, int toMicrons, int widthMicrons) =>
        Enumerable.Range(0, (toMicrons - fromMicrons) / widthMicrons)
            .Select(i => new SizeClass((fromMicrons + i * widthMicrons) / 1e6, (fromMicrons + (i + 1) * widthMicrons) / 1e6));
}
