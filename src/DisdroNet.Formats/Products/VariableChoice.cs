using DisdroNet.Core;

namespace DisdroNet.Formats.Products;

/// <summary>The variables that a user names.</summary>
public sealed class VariableChoice
{
    private const string Concentrations = "ND";

    private readonly ProductVariable[]? variables;
    private readonly bool withConcentrations;

    private VariableChoice(ProductVariable[]? variables, bool withConcentrations) => (this.variables, this.withConcentrations) = (variables, withConcentrations);

    /// <param name="names">With commas between them, such as R,Z,ND. Null for all.</param>
    /// <exception cref="BadInputException">A name is unknown, or needs a radar.</exception>
    public static VariableChoice Parse(string? names, bool hasRadar)
    {
        if (names?.Split(',', StringSplitOptions.TrimEntries) is not { } all)
        {
            return new VariableChoice(null, withConcentrations: true);
        }

        var offered = ProductVariable.All.Concat(hasRadar ? ProductVariable.OfRadar : []).ToList();
        var others = Array.FindAll(all, name => !name.Equals(Concentrations, StringComparison.OrdinalIgnoreCase));
        ProductVariable Named(string name) => ProductVariable.Named(name) switch
        {
            null => throw new BadInputException(
                $"There is no variable '{name}'. There are {string.Join(", ", offered.Select(variable => variable.Name))} and {Concentrations}."),
            var variable => offered.Contains(variable) ? variable : throw new BadInputException($"{variable.Name} needs a radar's frequency or band."),
        };

        return new VariableChoice(Array.ConvertAll(others, Named), others.Length < all.Length);
    }

    public ProductSet ApplyTo(ProductSet products) => variables is null ? products : products with { Variables = variables, WithConcentrations = withConcentrations };
}
