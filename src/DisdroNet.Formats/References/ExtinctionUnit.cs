using System.Text.RegularExpressions;
using DisdroNet.Formats.Tables;

namespace DisdroNet.Formats.References;

/// <summary>A unit of extinction, or of the visibility that stands for it.</summary>
/// <param name="Factor">To 1/m, or for a visibility to m.</param>
internal sealed partial record ExtinctionUnit(string Name, double Factor, bool IsVisibility)
{
    /// <summary>−ln 0.05: the optical depth at the meteorological optical range.</summary>
    private const double OpticalDepthAtRange = 2.996;

    public static ExtinctionUnit Metre { get; } = new("m", 1, true);

    public static ExtinctionUnit PerMetre { get; } = new("1/m", 1, false);

    public static IReadOnlyList<string> Names { get; } = ["m", "km", "ft", "mi", "nmi", "1/m", "1/km", "1/Mm", "dB/km"];

    /// <summary>The unit that a column's name, a row of units or an option mentions; null where there is none.</summary>
    public static ExtinctionUnit? In(Title title)
    {
        var inverse = Inverse().Match(title.Text) is { Success: true } match ? match : Inverse().Match(string.Join(' ', title.Words));
        if (inverse.Success)
        {
            var factor = inverse.Groups["length"].Value switch { "km" => 1e-3, "mm" => 1e-6, _ => 1 };
            return title.Mentions("dbkm", "dbperkm", "dbm", "dbperm")
                ? new(factor == 1 ? "dB/m" : "dB/km", factor * Math.Log(10) / 10, false)
                : new(factor == 1 ? "1/m" : factor == 1e-3 ? "1/km" : "1/Mm", factor, false);
        }

        // A multiple, as in "visibility (0.1 km)" or "(100 m)", is not the plain unit.
        return Multiple().IsMatch(title.Text) ? null : title.Words.Select(Length).LastOrDefault(unit => unit is not null);
    }

    public double ToPerMetre(double value) => IsVisibility ? OpticalDepthAtRange / (value * Factor) : value * Factor;

    private static ExtinctionUnit? Length(string word) => word switch
    {
        "m" or "meter" or "meters" or "metre" or "metres" => Metre,
        "km" or "kilometer" or "kilometers" or "kilometre" or "kilometres" => new("km", 1000, true),
        "ft" or "foot" or "feet" => new("ft", 0.3048, true),
        "mi" or "sm" or "mile" or "miles" => new("mi", 1609.344, true),
        "nmi" => new("nmi", 1852, true),
        _ => null,
    };

    [GeneratedRegex(@"(?:/ ?|per[ _-]?)(?<length>km|mm|m)(?:et(?:er|re))?(?![a-z])"
        + @"|(?<![a-z])(?<length>km|mm|m) ?(?:\^|\*\*)?[({]?(?:-1(?!\d| ?min)|⁻¹)")]
    private static partial Regex Inverse();

    [GeneratedRegex(@"[(\[] ?x? ?\d[\d.]* ?[a-z]+ ?[)\]]|\d\.\d+ ?k?m|nautical.?mile")]
    private static partial Regex Multiple();
}
