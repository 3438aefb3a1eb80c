using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using DisdroNet.Core;
using DisdroNet.Formats;

namespace DisdroNet.Cli;

/// <summary>The flags that tell a reader what a file leaves unsaid, for every command that reads a logger's file.</summary>
internal sealed class ReadOptionFlags
{
    private readonly Option<string> timeZone = new("--time-zone")
    {
        Description = "The zone of times that are written without one: UTC, an offset such as -05:00, or a name such as America/Lima.",
    };

    private readonly Option<DateOrder?> dateOrder = new("--date-order")
    {
        Description = "The order of day, month and year, where several fit.",
        HelpName = "dmy|mdy|ymd",
        CustomParser = result => Parse(result, "dmy, mdy or ymd", text =>
            Enum.GetValues<DateOrder>().Cast<DateOrder?>().FirstOrDefault(order => text.Equals(order.ToString(), StringComparison.OrdinalIgnoreCase))),
    };

    private readonly Option<string> column = new("--column") { Description = "The column that holds the values, by name or by number from 1." };

    private readonly Option<string> unit = new("--unit")
    {
        Description = "The unit of the values: mm, in or count for a gauge; m, km, ft, mi, 1/m or 1/km for visibility or extinction.",
    };

    private readonly Option<double?> tipDepthMm = new("--tip-depth-mm")
    {
        Description = "The rain that one tip of the bucket stands for.",
        CustomParser = result => Parse(result, "a number above 0", text =>
            double.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, out var depth) && depth > 0 ? depth : (double?)null),
    };

    /// <summary>The error with its advice in terms of these flags.</summary>
    public static BadInputException InFlags(string path, BadInputException error) =>
        new($"{path}: {(error is ReadOptionException open ? open.MessageNaming(FlagFor(open.Option)) : error.Message)}", error) { Line = error.Line };

    /// <summary>The flag for an option as the API spells it: --time-zone for timeZone.</summary>
    public static string FlagFor(string option) =>
        "--" + string.Concat(option.Select(letter => char.IsUpper(letter) ? $"-{char.ToLowerInvariant(letter)}" : $"{letter}"));

    public void AddTo(Command command)
    {
        foreach (var option in new Option[] { timeZone, dateOrder, column, unit, tipDepthMm })
        {
            command.Options.Add(option);
        }
    }

    public ReadOptions ValueIn(ParseResult parsed) => new()
    {
        TimeZone = parsed.GetValue(timeZone),
        DateOrder = parsed.GetValue(dateOrder),
        Column = parsed.GetValue(column),
        Unit = parsed.GetValue(unit),
        TipDepthMm = parsed.GetValue(tipDepthMm),
    };

    /// <summary>A flag's value, or a usage error that says what it must be.</summary>
    public static T? Parse<T>(ArgumentResult result, string expected, Func<string, T?> parse)
        where T : struct
    {
        var value = parse(result.Tokens[0].Value);
        if (value is null)
        {
            result.AddError($"{(result.Parent as OptionResult)?.Option.Name} must be {expected}, not '{result.Tokens[0].Value}'.");
        }

        return value;
    }
}
