using System.Globalization;

namespace DisdroNet.Core.Tests.Scattering;

internal static class ReferenceTable
{
    /// <summary>The rows of one of pytmatrix's tables, by their columns' names.</summary>
    public static List<Dictionary<string, double>> Read(string name)
    {
        var lines = File.ReadAllLines(ReferenceData.PathOrSkip($"radar/{name}")).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary(cell => cell.First, cell => double.Parse(cell.Second, CultureInfo.InvariantCulture)))];
    }
}
