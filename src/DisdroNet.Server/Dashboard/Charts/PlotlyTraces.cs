using System.Globalization;
using DisdroNet.Server.Dashboard.Layout;
using Plotly.Blazor;
using Plotly.Blazor.Traces;
using ContourLib = Plotly.Blazor.Traces.ContourLib;
using HeatMapLib = Plotly.Blazor.Traces.HeatMapLib;
using ScatterLib = Plotly.Blazor.Traces.ScatterLib;

namespace DisdroNet.Server.Dashboard.Charts;

/// <summary>Turns layers into Plotly's traces.</summary>
internal static class PlotlyTraces
{
    public const string ColourScale = "Viridis";

    public static IEnumerable<ITrace> Of(Layer layer, Theme theme) => layer switch
    {
        LineLayer line => [Line(line, theme)],
        BandLayer band => [Band(band, theme)],
        GridLayer { HasContours: true } grid => [Contours(grid)],
        GridLayer grid => [Cells(grid)],
        _ => [],
    };

    /// <summary>Plotly reads its own subset of HTML in every label, and users' text must stay text.</summary>
    public static string Text(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal).Replace("<", "&lt;", StringComparison.Ordinal).Replace(">", "&gt;", StringComparison.Ordinal);

    /// <summary>JSON has no NaN, and sending one would end the page's connection. Six digits are all that a chart can show.</summary>
    public static object Value(object? value) => value switch
    {
        double number when double.IsFinite(number) => double.Parse(number.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
        DateTime time => time.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        double or null => null!,
        _ => value,
    };

    public static string Colour(Ink ink, Theme theme, double opacity = 1)
    {
        var (red, green, blue) = ink switch
        {
            Ink.Blue => theme.IsDark ? (86, 180, 233) : (0, 114, 178),
            Ink.Orange => (230, 159, 0),
            Ink.Green => (0, 158, 115),
            Ink.Vermilion => (213, 94, 0),
            Ink.Purple => (204, 121, 167),
            Ink.Sky => theme.IsDark ? (240, 228, 66) : (86, 180, 233),
            _ => (135, 145, 155),
        };
        return $"rgba({red},{green},{blue},{opacity})";
    }

    private static Scatter Line(LineLayer line, Theme theme) => new()
    {
        Name = Text(line.Name),
        X = [.. line.Points.Select(point => Value(point.X))],
        Y = [.. line.Points.Select(point => Value(point.Y))],
        Mode = line.Stroke switch
        {
            Stroke.Dots or Stroke.Specks or Stroke.Cross => ScatterLib.ModeFlag.Markers,
            Stroke.DottedLine => ScatterLib.ModeFlag.Lines | ScatterLib.ModeFlag.Markers,
            _ => ScatterLib.ModeFlag.Lines,
        },
        Line = new ScatterLib.Line { Color = Colour(line.Ink, theme), Width = 1.8m, Dash = line.Stroke == Stroke.Dashed ? "dash" : "solid" },
        Marker = line.Stroke == Stroke.Cross
            ? new ScatterLib.Marker { Color = Colour(line.Ink, theme), Size = 12, Symbol = ScatterLib.MarkerLib.SymbolEnum.X, Line = new() { Color = "white", Width = 1 } }
            : new ScatterLib.Marker { Color = Colour(line.Ink, theme), Size = line.Stroke == Stroke.Specks ? 2.5m : 5 },
    };

    private static Scatter Band(BandLayer band, Theme theme) => new()
    {
        Name = Text(band.Name),
        X = [.. band.Points.Concat(band.Points.Reverse()).Select(point => Value(point.X))],
        Y = [.. band.Points.Select(point => Value(point.Low)), .. band.Points.Reverse().Select(point => Value(point.High))],
        Mode = ScatterLib.ModeFlag.None,
        Fill = ScatterLib.FillEnum.ToSelf,
        FillColor = Colour(band.Ink, theme, opacity: 0.22),
        HoverInfo = ScatterLib.HoverInfoFlag.Skip,
        ShowLegend = false,
    };

    private static Contour Contours(GridLayer grid) => new()
    {
        Name = Text(grid.Name),
        X = [.. grid.X.Select(Value)],
        Y = [.. grid.Y.Select(y => Value(y))],
        Z = Rows(grid),
        ColorScale = ColourScale,
        NContours = 20,
        ConnectGaps = false,
        ZMin = (decimal?)grid.Range?.From,
        ZMax = (decimal?)grid.Range?.To,
        Line = new ContourLib.Line { Width = 0.3m },
        ColorBar = new ContourLib.ColorBar { Thickness = 12, Title = new() { Text = Text(grid.Name), Side = ContourLib.ColorBarLib.TitleLib.SideEnum.Right } },
    };

    private static HeatMap Cells(GridLayer grid) => new()
    {
        Name = Text(grid.Name),
        X = [.. grid.X.Select(Value)],
        Y = [.. grid.Y.Select(y => Value(y))],
        Z = Rows(grid),
        ColorScale = ColourScale,
        HoverOnGaps = false,
        ZMin = (decimal?)grid.Range?.From,
        ZMax = (decimal?)grid.Range?.To,
        ColorBar = new HeatMapLib.ColorBar { Thickness = 12, Title = new() { Text = Text(grid.Name), Side = HeatMapLib.ColorBarLib.TitleLib.SideEnum.Right } },
    };

    private static List<object> Rows(GridLayer grid) => [.. grid.Rows.Select(row => row.Select(cell => Value(cell)).ToArray())];
}
