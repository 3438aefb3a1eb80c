using System.Globalization;
using System.Text.RegularExpressions;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>Where a header puts a matrix that has a column for each cell, under names such as spectrum(1024) or diam_22_speed_20.</summary>
/// <param name="Order">For each cell in the instrument's order, its column counted from <paramref name="Start"/>.</param>
/// <param name="Columns">How many columns the header has in all.</param>
internal sealed partial record NamedMatrix(Instrument Instrument, int Start, int[] Order, int Columns)
{
    public bool IsInOrder { get; } = Order.SequenceEqual(Enumerable.Range(0, Order.Length));

    public static NamedMatrix? In(string header)
    {
        var names = Cells.Split(header, Cells.Commonest(header));
        var stems = Array.ConvertAll(names, name => Numbered().IsMatch(name) ? string.Concat(name.Where(char.IsLetter)).ToLowerInvariant() : null);
        for (int start = 0, end = 1; start < stems.Length; start = end++)
        {
            while (end < stems.Length && stems[end] == stems[start])
            {
                end++;
            }

            var instrument = end - start == Instrument.Parsivel.Cells ? Instrument.Parsivel : Instrument.Thies;
            if (stems[start] is { } stem && end - start == instrument.Cells)
            {
                return new NamedMatrix(instrument, start, OrderOf(names[start..end], stem, instrument), Cells.Width(names));
            }
        }

        return null;
    }

    // Names such as D3V12 say which number is the size; bare numbers follow the instrument's telegram.
    private static int[] OrderOf(string[] names, string stem, Instrument instrument)
    {
        var swapped = instrument == Instrument.Parsivel ? SizeThenSpeed().IsMatch(stem) : SpeedThenSize().IsMatch(stem);
        (int, int) Key(string name)
        {
            var captures = Numbered().Match(name).Groups["number"].Captures;
            int[] numbers = [.. captures.Select(number => int.Parse(number.Value, CultureInfo.InvariantCulture))];
            return numbers is [.., var first, var second] ? (swapped ? (second, first) : (first, second)) : (0, numbers[0]);
        }

        return [.. Enumerable.Range(0, names.Length).OrderBy(index => Key(names[index]))];
    }

    [GeneratedRegex("^(?:[^0-9]+(?<number>[0-9]{1,4})){1,3}[^0-9]*$")]
    private static partial Regex Numbered();

    [GeneratedRegex("(?:d|diam|diameter|size)(?:v|vel|velocity|speed)$")]
    private static partial Regex SizeThenSpeed();

    [GeneratedRegex("(?:v|vel|velocity|speed)(?:d|diam|diameter|size)$")]
    private static partial Regex SpeedThenSize();
}
