using DisdroNet.Core.Products;

namespace DisdroNet.Formats.Products;

/// <summary>The numbers that every table has for a step: the chosen variables, and then N(D) where it is wanted.</summary>
internal sealed class StepLayout(ProductSet header)
{
    private static readonly string[] ClassNames =
        [.. DiameterClasses.All.Select(sizes => $"ND_{sizes.LowerM * ProductVariable.MmPerM:0.00}-{sizes.UpperM * ProductVariable.MmPerM:0.00}")];

    public const string ConcentrationUnits = "m-3 mm-1";

    public ProductVariable[] Variables { get; } = [.. header.Variables];

    public int Classes { get; } = header.WithConcentrations ? ClassNames.Length : 0;

    public int Width => Variables.Length + Classes;

    public IEnumerable<(string Name, string Units)> Columns =>
        Variables.Select(variable => (variable.Name, variable.Units)).Concat(ClassNames.Take(Classes).Select(name => (name, ConcentrationUnits)));

    /// <summary>NaN stands for no value.</summary>
    public void Fill(ProductStep step, Span<double> numbers)
    {
        for (var i = 0; i < Variables.Length; i++)
        {
            numbers[i] = Variables[i].Of(step) ?? double.NaN;
        }

        for (var i = 0; i < Classes; i++)
        {
            numbers[Variables.Length + i] = step.Distribution is { } drops ? ProductVariable.Rounded(drops.ConcentrationsPerM4[i] / ProductVariable.MmPerM) : double.NaN;
        }
    }
}

/// <summary>A step's state, verdict and marks in words. Each combination is spelt once.</summary>
internal sealed class StepWords(ProductSet header)
{
    private readonly Dictionary<int, string[]> known = [];

    public static string[] Columns { get; } = ["station", "state", "verdict", "marks"];

    public string[] Of(ProductStep step)
    {
        var key = ((int)step.Marks << 8) | ((int)step.State << 4) | (int)step.Verdict;
        return known.TryGetValue(key, out var words) ? words
            : known[key] = [header.Station.Id, ProductSet.NameOf(step.State), header.VerdictName(step.Verdict), string.Join(' ', ProductSet.NamesOf(step.Marks))];
    }
}
