using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace DisdroNet.Cli;

/// <summary>Options that check their own values, and say what they take when they refuse one. One that is not given reads as null.</summary>
internal static partial class Flags
{
    private static readonly string[] IsoTimes = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFK"];

    /// <param name="expected">What follows "must be".</param>
    /// <param name="parse">Gives null to refuse the text.</param>
    /// <param name="mayHoldSecret">Whether a refused text must be kept out of the message, and so out of logs.</param>
    public static Option<T> Parsed<T>(string name, string helpName, string description, string expected, Func<string, T?> parse, bool mayHoldSecret = false) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = result => parse(result.Tokens[0].Value) ?? Refuse<T>(result, name, expected, mayHoldSecret ? null : result.Tokens[0].Value),
        };

    public static Option<T?> Number<T>(string name, string helpName, T least, T most, string description)
        where T : struct, INumber<T>
    {
        // Below a thousand, a comma can only be a decimal mark.
        var takesComma = double.CreateChecked(most) < 1000;
        return Parsed<T?>(name, helpName, description, $"a {(most is int ? "whole " : "")}number from {least} to {most}", text =>
            T.TryParse(takesComma ? text.Replace(',', '.') : text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && value >= least && value <= most ? value : null);
    }

    public static Option<string> Network() =>
        new("--network") { Description = "A folder of station folders. Those of the same sensor.model lend their shape and their spread.", HelpName = "DIR" };

    /// <param name="spell">How the help writes a value, where not as <see cref="Spell"/> does.</param>
    public static Option<T?> Choice<T>(string name, string description, Func<T, string>? spell = null)
        where T : struct, Enum
    {
        string[] choices = [.. Enum.GetValues<T>().Select(spell ?? Spell)];
        return Parsed<T?>(name, string.Join('|', choices), description, OneOf(choices), Named<T>);
    }

    /// <summary>An option that may be repeated.</summary>
    public static Option<string[]> Choices(string name, string description, string[] choices) => new(name)
    {
        Description = description,
        HelpName = string.Join('|', choices),
        CustomParser = result => result.Tokens.FirstOrDefault(token => !choices.Contains(token.Value)) is { } unknown
            ? Refuse<string[]>(result, name, OneOf(choices), unknown.Value)
            : [.. result.Tokens.Select(token => token.Value)],
    };

    public static Option<TimeSpan?> Duration(string name, string description, (TimeSpan Least, TimeSpan Most)? range = null)
    {
        var within = range is var (least, most) ? $" from {least.TotalSeconds}s to {most.TotalDays}d" : "";
        return Parsed<TimeSpan?>(name, "LENGTH", description, $"a length{within} such as 30s, 5min or 1h", text =>
            ParseDuration(text) is { } length && !(length < range?.Least || length > range?.Most) ? length : null);
    }

    /// <summary>A time that is in UTC unless it has a zone.</summary>
    public static Option<DateTime?> Time(string name, string description, (int First, int Last)? years = null)
    {
        var within = years is var (first, last) ? $" from {first} to {last}" : "";
        return Parsed<DateTime?>(name, "TIME", description, $"a time{within} such as 2025-06-01T14:30:00Z", text =>
            ParseTime(text) is { } time && !(time.Year < years?.First || time.Year > years?.Last) ? DateTime.SpecifyKind(time, DateTimeKind.Utc) : null);
    }

    /// <summary>The start of a recording. It needs its zone: a wrong guess would shift every record, where for --from it only selects others.</summary>
    public static Option<DateTime?> Start(string description) =>
        Parsed<DateTime?>("--start", "TIME", description, "a time with its zone, such as 2025-06-01T14:30:00Z", text =>
            ParseTime(text) is { Kind: DateTimeKind.Utc, Year: < 9000 } time ? time : null);

    public static string Spell<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>Whether a choice was given as this value. A validator asks so, because GetValue throws on a text that was refused.</summary>
    public static bool IsGivenAs<T>(this CommandResult result, Option<T?> option, T value)
        where T : struct, Enum => result.GetResult(option)?.Tokens is [var token] && value.Equals(Named<T>(token.Value));

    private static T? Refuse<T>(ArgumentResult result, string name, string expected, string? text)
    {
        result.AddError($"{name} must be {expected}{(text is null ? "" : $", not '{text}'")}.");
        return default;
    }

    private static string OneOf(string[] choices) => $"one of {string.Join(", ", choices)}";

    // Underscores count no more than hyphens, since ALSA writes s16le as S16_LE.
    private static T? Named<T>(string text)
        where T : struct, Enum
    {
        var bare = text.Replace("-", "").Replace("_", "").Trim();
        return Enum.GetValues<T>().Cast<T?>().FirstOrDefault(value => bare.Equals(value.ToString(), StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>ISO 8601, or any spelling that has a zone and a clear date. The kind is Utc if the text has a zone, and Unspecified if not.</summary>
    private static DateTime? ParseTime(string text) =>
        DateTime.TryParseExact(text.Replace(' ', 'T').ToUpperInvariant(), IsoTimes, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out var time)
        || (!HasAmbiguousDate(text) && DateTime.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AdjustToUniversal, out time)
            && time.Kind == DateTimeKind.Utc)
            ? time
            : null;

    // .NET would read 01/06/2025 month first, and 25/06/01 year first.
    private static bool HasAmbiguousDate(string text) =>
        ShortNumbersFirst().Match(text) is { Success: true, Groups: var parts }
        && (int.Parse(parts[1].Value, CultureInfo.InvariantCulture), int.Parse(parts[2].Value, CultureInfo.InvariantCulture)) is var (first, second)
        && (!parts[3].Success || (first != second && first <= 12 && second <= 12));

    [GeneratedRegex(@"(?<![0-9:]|[0-9]{4}[-/., ]+)([0-9]{1,2})[-/., ]+([0-9]{1,2})(?![0-9:])([-/., ]+[0-9]{4})?")]
    private static partial Regex ShortNumbersFirst();

    private static TimeSpan? ParseDuration(string text) =>
        DurationPattern().Match(text.ToUpperInvariant()) is { Success: true, Groups: var parts }
            ? TimeSpan.FromSeconds(long.Parse(parts[1].Value, CultureInfo.InvariantCulture) * SecondsIn(parts[2].Value))
            : null;

    private static int SecondsIn(string unit) => unit switch { "D" => 86_400, "H" => 3600, "M" or "MIN" => 60, _ => 1 };

    [GeneratedRegex("^([0-9]{1,6}) ?(S|MIN|M|H|D)?$")]
    private static partial Regex DurationPattern();
}
