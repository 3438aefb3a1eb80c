using System.Text;
using DisdroNet.Formats.Products;

namespace DisdroNet.Formats.Tests.Products;

public sealed class CsvTests
{
    [Theory]
    [InlineData("Córdoba", "Córdoba")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+34 roof", "'+34 roof")]
    [InlineData("-north", "'-north")]
    [InlineData("@home", "'@home")]
    [InlineData(" =1+1", "' =1+1")]
    [InlineData("\t=1+1", "\"'\t=1+1\"")]
    [InlineData("roof, \"north\"", "\"roof, \"\"north\"\"\"")]
    [InlineData("two\nlines", "\"two\nlines\"")]
    [InlineData("a;b", "\"a;b\"")]
    public void Text_stays_text_in_a_header_and_in_a_row(string text, string written) =>
        Assert.Equal($"\uFEFF{written}\n{written}\n", Encoding.UTF8.GetString(Csv.ToBytes([text], [[text]])));

    [Fact]
    public void Numbers_and_times_are_not_guarded_and_no_value_is_an_empty_cell()
    {
        var time = new DateTime(2025, 6, 1, 12, 0, 0, DateTimeKind.Utc);

        var table = Csv.ToBytes(
            [], [[-1.5, -3, null, double.NaN, time, time.AddMilliseconds(250), new DateTimeOffset(time).ToOffset(TimeSpan.FromHours(2))]]);

        Assert.EndsWith("\n-1.5,-3,,,2025-06-01T12:00:00Z,2025-06-01T12:00:00.25Z,2025-06-01T12:00:00Z\n", Encoding.UTF8.GetString(table));
    }
}
