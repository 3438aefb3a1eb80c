using System.Globalization;
using System.Text.RegularExpressions;
using DisdroNet.Core.Series;
using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Input;

namespace DisdroNet.Formats.References;

/// <summary>
/// Reads the messages of a Vaisala FD12P or PWD behind a logger's time. Messages 0, 1, 2 and 7 all begin alike:
/// FD or PW, the unit's id, two digits of status, and the visibility of the last minute in metres.
/// </summary>
internal static partial class VaisalaMessages
{
    public const string Format = "Vaisala FD12P or PWD messages";

    private const string Gap = """[\s,;"]""";
    private const char HardwareError = '1';

    public static bool Fit(IReadOnlyList<Line> sample) =>
        sample.Count(line => Message().IsMatch(line.Text)) is > 0 and var count && count * 4 >= sample.Count - 4;

    public static ReadOnlyMemory<Sample> Read(IEnumerable<Line> lines, ReadContext context)
    {
        var rows = new RecordList<Stamped<double>>(context.Limits);
        Stamp? stampAbove = null;
        foreach (var line in lines)
        {
            var message = Message().Match(line.Text);
            var stamp = StampParser.ParseBeginning(line.Text) ?? (message.Success ? stampAbove : null);
            stampAbove = message.Success ? null : stamp;
            if (!message.Success || stamp is null)
            {
                AccountFor(line, message.Success, context);
            }
            else if (message.Groups["state"].ValueSpan[0] == HardwareError && char.IsAsciiDigit(message.Groups["range"].ValueSpan[0]))
            {
                context.Skip(line.Number, "in which the sensor reports a hardware error");
            }
            else
            {
                var metres = double.TryParse(message.Groups["range"].ValueSpan, CultureInfo.InvariantCulture, out var range) ? range : 0;
                rows.Add(new Stamped<double>(stamp.Value, line.Number, metres));
            }
        }

        context.Note("The one-minute visibility is read; extinction is 2.996 / visibility.");
        return ExtinctionReader.Convert(new Clock().Resolve(rows.Span, context).Span, ExtinctionUnit.Metre, context);
    }

    private static void AccountFor(Line line, bool isMessage, ReadContext context)
    {
        if (line.IsOpen && !isMessage)
        {
            context.Skip(line.Number, ReadContext.CutOff);
        }
        else if (isMessage || (StampParser.Parse(line.Text) is null && line.Text.Any(char.IsAsciiDigit)))
        {
            context.Reject(line.Number, isMessage ? "the message has no date and time before it" : "the message is damaged");
        }
    }

    // Loggers drop the control characters, which runs the id and the status together, as in "FD 100".
    // Another field must follow the visibility, or it may have been cut short.
    [GeneratedRegex(
        $@"(?<![A-Z])(?:FD|PW){Gap}{{0,9}}(?:\w{{1,2}}?{Gap}{{0,9}})?[0-3](?<state>[0-4]){Gap}{{1,20}}(?<range>[0-9]{{1,5}}|/+)(?:\.0+)?{Gap}",
            RegexOptions.IgnoreCase)]
    private static partial Regex Message();
}
