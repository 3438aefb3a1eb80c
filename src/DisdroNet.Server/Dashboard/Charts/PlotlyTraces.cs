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
    private const string ErrorColours = "Viridis";
    private const int MostLabels = 20;

    public static IEnumerable<ITrace> Of(Layer layer, Theme theme) => layer switch
    {
        LineLayer { Stroke: Stroke.Solid } line => [Line(line, theme), .. LonePoints(line, theme)],
        LineLayer line => [Line(line, theme)],
        StretchLayer stretches => [Stretches(stretches, theme)],
        PlaceLayer places => [Places(places)],
        BandLayer band => [Band(band, theme)],
        GridLayer { HasContours: true } grid => [Contours(grid)],
        GridLayer { IsLogarithmic: true, Range: var (lowest, highest) } grid => [Decades(grid, lowest, highest)],
        GridLayer grid => [Cells(grid)],
        _ => [],
    };

    /// <summary>Plotly reads its own subset of HTML in every label, and users' text must stay text.</summary>
    public static string Text(string text) => text
        .Replace("&", "&amp;", StringComparison.Ordinal).Replace("<", "&lt;", StringComparison.Ordinal).Replace(">", "&gt;", StringComparison.Ordinal);

    /// <summary>JSON has no NaN, and sending one would end the page's connection. Eight digits place a station to a metre.</summary>
    public static object Value(object? value) => value switch
    {
        double number when double.IsFinite(number) => double.Parse(number.ToString("G8", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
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

    // A line draws nothing for a point between two gaps, and that point may be the highest.
    private static List<Scatter> LonePoints(LineLayer line, Theme theme)
    {
        var lone = Runs(line.Points, point => double.IsFinite(point.Y ?? double.NaN)).Where(run => run.Count == 1).Select(run => run[0]).ToList();
        var specks = Line(line with { Points = lone, Stroke = Stroke.Specks }, theme);
        specks.ShowLegend = false;
        return lone.Count == 0 ? [] : [specks];
    }

    private static Scatter Band(BandLayer band, Theme theme)
    {
        var outlines = Runs(band.Points, point => double.IsFinite(point.Low + point.High))
            .Select(run => run.Select(point => (point.X, point.Low)).Concat(run.Select(point => (point.X, point.High)).Reverse()));
        var trace = Filled(band.Name, outlines, Colour(band.Ink, theme, opacity: 0.22));
        trace.ShowLegend = false;
        return trace;
    }

    private static Scatter Stretches(StretchLayer stretches, Theme theme)
    {
        var outlines = stretches.Periods.Select(period => new (object, double)[] { (period.From, 0), (period.From, 1), (period.To, 1), (period.To, 0) });
        var trace = Filled(stretches.Name, outlines, Colour(stretches.Ink, theme, opacity: 0.2));
        trace.YAxis = "y2";
        return trace;
    }

    private static Scatter Filled(string name, IEnumerable<IEnumerable<(object X, double Y)>> outlines, string colour)
    {
        var corners = outlines.SelectMany(outline => outline.Append((double.NaN, double.NaN))).SkipLast(1).ToList();
        return new Scatter
        {
            Name = Text(name),
            X = [.. corners.Select(corner => Value(corner.Item1))],
            Y = [.. corners.Select(corner => Value(corner.Item2))],
            Mode = ScatterLib.ModeFlag.None,
            Fill = ScatterLib.FillEnum.ToSelf,
            FillColor = colour,
            HoverInfo = ScatterLib.HoverInfoFlag.Skip,
        };
    }

    private static List<List<T>> Runs<T>(IEnumerable<T> points, Func<T, bool> hasValue)
    {
        List<List<T>> runs = [[]];
        foreach (var point in points)
        {
            if (hasValue(point))
            {
                runs[^1].Add(point);
            }
            else if (runs[^1].Count > 0)
            {
                runs.Add([]);
            }
        }

        return runs.FindAll(run => run.Count > 0);
    }

    // White with a dark edge shows on every colour of the scale, and on both themes.
    private static Scatter Places(PlaceLayer places) => new()
    {
        Name = Text(places.Name),
        X = [.. places.Places.Select(place => Value(place.X))],
        Y = [.. places.Places.Select(place => Value(place.Y))],
        TextArray = [.. places.Places.Select(place => Text(place.Label))],
        Mode = places.Places.Count > MostLabels ? ScatterLib.ModeFlag.Markers : ScatterLib.ModeFlag.Markers | ScatterLib.ModeFlag.Text,
        TextPosition = ScatterLib.TextPositionEnum.TopCenter,
        TextFont = new() { Color = "white", Size = 10, Shadow = "0 0 2px black, 0 0 2px black, 0 0 2px black" },
        Marker = new ScatterLib.Marker { Color = "white", Size = 8, Line = new() { Color = "black", Width = 1.5m } },
        ClipOnAxis = false,
    };

    private static Contour Contours(GridLayer grid) => new()
    {
        Name = Text(grid.Name),
        X = [.. grid.X.Select(Value)],
        Y = [.. grid.Y.Select(y => Value(y))],
        Z = Rows(grid),
        ColorScale = ErrorColours,
        NContours = 20,
        ConnectGaps = false,
        ZMin = (decimal?)grid.Range?.From,
        ZMax = (decimal?)grid.Range?.To,
        Line = new ContourLib.Line { Width = 0.3m },
        ColorBar = new ContourLib.ColorBar { Thickness = 12, Title = new() { Text = Text(grid.Name), Side = ContourLib.ColorBarLib.TitleLib.SideEnum.Right } },
    };

    private static HeatMap Decades(GridLayer grid, double lowest, double highest)
    {
        var (from, to) = (Math.Log10(lowest), Math.Log10(highest));
        double?[] Logarithms(IReadOnlyList<double?> row) => [.. row.Select(cell => cell is { } value ? Math.Log10(Math.Max(value, lowest)) : cell)];

        var cells = Cells(grid with { Rows = [.. grid.Rows.Select(Logarithms)], Range = (from, to) });
        var powers = Enumerable.Range((int)Math.Ceiling(from), (int)(to - Math.Ceiling(from)) + 1).ToList();
        cells.ColorBar.TickVals = [.. powers.Cast<object>()];
        cells.ColorBar.TickText = [.. powers.Select(power => (object)Math.Pow(10, power).ToString("#,0.####", CultureInfo.InvariantCulture))];
        cells.HoverTemplate = "%{x}, %{y}<br>10<sup>%{z:.2f}</sup><extra></extra>";
        return cells;
    }

    private static HeatMap Cells(GridLayer grid) => new()
    {
        Name = Text(grid.Name),
        X = [.. grid.X.Select(Value)],
        Y = [.. grid.Y.Select(y => Value(y))],
        Z = Rows(grid),
        ColorScale = RainColours.Stops.Select((colour, index) => new object[] { index / (RainColours.Stops.Count - 1.0), colour }).ToArray(),
        HoverOnGaps = false,
        ZMin = (decimal?)grid.Range?.From,
        ZMax = (decimal?)grid.Range?.To,
        ColorBar = grid.X is [DateTime, ..] ? BarAbove(grid.Name)
            : new HeatMapLib.ColorBar { Thickness = 12, Title = new() { Text = Text(grid.Name), Side = HeatMapLib.ColorBarLib.TitleLib.SideEnum.Right } },
    };

    // A bar at the side would make the time axis shorter than those of the plots above and below it.
    private static HeatMapLib.ColorBar BarAbove(string name) => new()
    {
        Orientation = HeatMapLib.ColorBarLib.OrientationEnum.H,
        Thickness = 8,
        LenMode = HeatMapLib.ColorBarLib.LenModeEnum.Pixels,
        Len = 250,
        X = 1,
        XAnchor = HeatMapLib.ColorBarLib.XAnchorEnum.Right,
        YPad = 2,
        TickAngle = 0,
        Title = new() { Text = Text(name), Side = HeatMapLib.ColorBarLib.TitleLib.SideEnum.Top },
    };

    private static List<object> Rows(GridLayer grid) => [.. grid.Rows.Select(row => row.Select(cell => Value(cell)).ToArray())];
}
