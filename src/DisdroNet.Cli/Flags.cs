using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;

namespace DisdroNet.Cli;

/// <summary>Options that check their own values, and say what they take when they refuse one.</summary>
internal static class Flags
{
    public static Option<T?> Number<T>(string name, string helpName, T least, T most, string description)
        where T : struct, INumber<T> => new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (!T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) || !(value >= least && value <= most))
                {
                    result.AddError($"{name} takes a number from {least} to {most}, not '{text}'.");
                }

                return value;
            },
        };

    /// <summary>The <c>--start</c> of a recording, in UTC.</summary>
    public static Option<DateTime?> Start(string description) =>
        new("--start") { Description = description, HelpName = "TIME", CustomParser = ParseStart };

    private static DateTime? ParseStart(ArgumentResult result)
    {
        var text = result.Tokens[0].Value;
        if (!DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time)
            || time is not { Kind: DateTimeKind.Utc, Year: < 9000 })
        {
            result.AddError($"--start takes a time with its zone, as in 2025-06-01T14:30:00Z, not '{text}'.");
        }

        return time;
    }
}
