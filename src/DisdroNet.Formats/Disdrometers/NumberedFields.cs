using DisdroNet.Formats.Clocks;
using DisdroNet.Formats.Input;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>Reads a Parsivel's full dump (TYP OP4A), which has a line for each field, such as "21:25.10.2023".</summary>
internal static class NumberedFields
{
    private const int TimeField = 20, DateField = 21, MatrixField = 93;

    public static bool Fit(IReadOnlyList<Line> sample) =>
        sample.Any(line => FieldOf(line) is (MatrixField, _)) && sample.Count(line => FieldOf(line) is not null) > 1;

    public static SeriesContent Read(Lookahead<Line> lines, ReadContext context)
    {
        // A logger writes its time either before each dump or after it.
        var firstTime = lines.Sample.Where(line => LoggerTime(line) is not null).Select(line => (long?)line.Number).FirstOrDefault();
        var firstMatrix = lines.Sample.First(line => FieldOf(line) is (MatrixField, _)).Number;
        var startsWhole = lines.Sample.Select(FieldOf).First(field => field is not null)?.Number == 1;
        var spectra = new SpectrumList(context);
        foreach (var dump in Dumps(lines.All(), timeComesAfter: startsWhole && firstTime > firstMatrix))
        {
            var stamp = firstTime is null ? StampParser.Parse(dump.Date, dump.Time) : dump.LoggerTime;
            if (Telegram.Parse(dump.Matrix) is { Surplus: 0 } telegram && telegram.Instrument == Instrument.Parsivel && stamp is not null)
            {
                spectra.Add(stamp.Value, dump.Line, Instrument.Parsivel.RainIn(telegram.Matrix));
            }
            else
            {
                context.Reject(dump.Line, stamp is null ? "the dump has no date and time" : "the dump has no whole field 93");
            }
        }

        TelegramLines.NoteClock(firstTime is not null, context);
        return spectra.Finish("OTT Parsivel numbered fields (OP4A)", new Clock(UsualOrder: firstTime is null ? DateOrder.Dmy : null), isFiltered: true);
    }

    private static IEnumerable<Dump> Dumps(IEnumerable<Line> lines, bool timeComesAfter)
    {
        var (dump, lastField, pending) = ((Dump?)null, int.MaxValue, (Stamp?)null);
        foreach (var line in lines)
        {
            if (LoggerTime(line) is { } stamp)
            {
                (pending, lastField) = (timeComesAfter ? null : stamp, int.MaxValue);
                dump = timeComesAfter && dump is { LoggerTime: null } ? dump with { LoggerTime = stamp } : dump;
            }
            else if (FieldOf(line) is var (number, value) && (number < lastField || number <= MatrixField))
            {
                if (number <= lastField && number <= MatrixField)
                {
                    if (dump is not null)
                    {
                        yield return dump;
                    }

                    (dump, pending) = (new Dump(line.Number, pending), null);
                }

                lastField = number;
                dump = dump?.With(number, value);
            }
        }

        if (dump is not null)
        {
            yield return dump;
        }
    }

    private static Stamp? LoggerTime(Line line) => line.Text.Length < 100 ? StampParser.ParseBeginning(line.Text) : null;

    private static (int Number, string Value)? FieldOf(Line line) =>
        line.Text.Trim().TrimStart('"') is [>= '0' and <= '9' and var tens, >= '0' and <= '9' and var units, ':', .. var value]
            ? (10 * (tens - '0') + (units - '0'), value.Trim(' ', '"', ']', ';', ',', '\t'))
            : null;

    private sealed record Dump(long Line, Stamp? LoggerTime, string Date = "", string Time = "", string Matrix = "")
    {
        public Dump With(int field, string value) => field switch
        {
            TimeField => this with { Time = value },
            DateField => this with { Date = value },
            MatrixField => this with { Matrix = value },
            _ => this,
        };
    }
}
