using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Disdrometers;

/// <summary>Where a header puts a matrix that has a column for each cell, under names such as spectrum(1) to spectrum(1024).</summary>
/// <param name="Columns">How many columns the header has in all.</param>
internal sealed record NamedMatrix(Instrument Instrument, int Start, int Columns)
{
    public static NamedMatrix? In(string header)
    {
        var names = Cells.Split(header, Cells.Commonest(header));
        var stems = Array.ConvertAll(names, name => name.Any(char.IsAsciiDigit) && char.IsLetter(name[0]) ? string.Concat(name.Where(char.IsLetter)) : null);
        for (int start = 0, end = 1; start < stems.Length; start = end++)
        {
            while (end < stems.Length && stems[end] == stems[start])
            {
                end++;
            }

            var length = end - start;
            if (stems[start] is not null && new[] { Instrument.Parsivel, Instrument.Thies }.FirstOrDefault(known => known.Cells == length) is { } instrument)
            {
                return new NamedMatrix(instrument, start, Cells.Width(names));
            }
        }

        return null;
    }
}
