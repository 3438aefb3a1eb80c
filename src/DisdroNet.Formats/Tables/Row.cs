using DisdroNet.Formats.Input;
using DisdroNet.Formats.Text;

namespace DisdroNet.Formats.Tables;

/// <summary>A line's cells.</summary>
/// <param name="IsOpen">The row may have been cut off.</param>
internal readonly record struct Row(long Line, string[] Cells, bool IsOpen = false)
{
    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Width => Text.Cells.Width(Cells);

    public bool HasNumber => Cells.Any(cell => Numbers.Parse(cell) is not null);

    /// <summary>Empty beyond the row's end, since many programs leave out trailing separators.</summary>
    public string this[int index] => index < Cells.Length ? Cells[index] : "";

    public static Row Of(Line line, char separator) => new(line.Number, Text.Cells.Split(line.Text, separator), line.IsOpen);
}
