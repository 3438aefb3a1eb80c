using System.CommandLine;

namespace DisdroNet.Cli.Commands;

internal static class ProductsCommand
{
    public static Command Create() => new("products", "Derive drop size distributions and their moments.");
}
