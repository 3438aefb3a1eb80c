using System.CommandLine;
using System.Globalization;

namespace DisdroNet.Cli;

internal static class TimeOption
{
    private static readonly string[] Spellings = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFK"];

    /// <summary>An option that takes an ISO 8601 date or time, in UTC unless it has an offset.</summary>
    public static Option<DateTime?> Create(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "TIME",
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            const DateTimeStyles asUtc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
            if (DateTime.TryParseExact(text.Replace(' ', 'T').ToUpperInvariant(), Spellings, CultureInfo.InvariantCulture, asUtc, out var time))
            {
                return time;
            }

            result.AddError($"{name} is '{text}', but must be a time such as 2025-06-01T12:00:00Z.");
            return null;
        },
    };
}
