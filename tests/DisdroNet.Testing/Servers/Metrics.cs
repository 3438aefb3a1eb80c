using System.Globalization;

namespace DisdroNet.Testing.Servers;

/// <summary>One scrape of a node's Prometheus endpoint.</summary>
public sealed class Metrics(string text)
{
    public static async Task<Metrics> OfAsync(ServerProcess server)
    {
        using var admin = server.Client();
        return new Metrics(await admin.GetStringAsync("/metrics"));
    }

    /// <summary>The total of a metric's series, or of those that have a label such as <c>series="peaks"</c>.</summary>
    public double Sum(string name, string label = "") => text.Split('\n')
        .Where(line => line.StartsWith($"{name}{{", StringComparison.Ordinal) && line.Contains(label, StringComparison.Ordinal))
        .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 1)..].Split(' ', StringSplitOptions.RemoveEmptyEntries)[0], CultureInfo.InvariantCulture));

    public override string ToString() => text;
}
