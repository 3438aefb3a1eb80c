using System.Globalization;

namespace DisdroNet.Formats.Text;

/// <summary>Changes of unit by a power of ten, done in decimal so that 0.254 mm comes back from metres as 0.254.</summary>
internal static class Decimals
{
    /// <summary>The value times a power of ten, as exact text.</summary>
    public static string Text(double value, decimal factor) =>
        Scale(value, factor).ToString("0.############################", CultureInfo.InvariantCulture);

    public static double Times(double value, decimal factor) => Math.Abs(value) < 1e15 ? ToDouble(Scale(value, factor)) : value * (double)factor;

    /// <summary>The nearest double, which a cast does not always give.</summary>
    public static double ToDouble(decimal value) => double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static decimal Scale(double value, decimal factor) =>
        decimal.Parse(value.ToString("R", CultureInfo.InvariantCulture), NumberStyles.Float, CultureInfo.InvariantCulture) * factor;
}
