using System.Globalization;
using System.Text.Json;
using DisdroNet.Core;
using DisdroNet.Formats.Products;

namespace DisdroNet.Server.Products;

/// <summary>Replies that a browser saves as files.</summary>
internal static class Downloads
{
    public const string CsvType = "text/csv";

    /// <summary>Which of a route's formats is asked for. The first is the default.</summary>
    public static string FormatOf(string? format, params string[] offered) => format is null ? offered[0]
        : Array.Find(offered, known => known.Equals(format, StringComparison.OrdinalIgnoreCase))
            ?? throw new BadInputException($"format is '{format}', but must be one of {string.Join(", ", offered)}.");

    /// <summary>Which of a parameter's values is asked for, in any letter case and with or without hyphens. The first is the default.</summary>
    public static T ChoiceOf<T>(string name, string? text, params T[] offered)
        where T : struct, Enum =>
        text is null ? offered[0]
        : Array.FindIndex(offered, known => known.ToString().Equals(text.Replace("-", ""), StringComparison.OrdinalIgnoreCase)) is >= 0 and var index ? offered[index]
        : throw new BadInputException($"{name} is '{text}', but must be one of {string.Join(", ", offered.Select(Spell))}.");

    public static string Spell<T>(T value)
        where T : struct, Enum => value is ProductFormat.NetCdf ? "netcdf" : JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>A file's name without its ending. It holds a station's id, which is safe in any header and folder, and never a user's free text.</summary>
    public static string NameOf(string subject, params DateTime[] times) =>
        string.Join('-', times.Select(time => time.ToString("yyyyMMdd'T'HHmmss", CultureInfo.InvariantCulture)).Prepend(subject));

    public static IResult Csv(string name, Func<Stream, Task> write) => TypedResults.Stream(write, $"{CsvType}; charset=utf-8", $"{name}.csv");

    /// <summary>Shown where it is opened, and well named where it is saved.</summary>
    public static IResult Json<T>(HttpResponse response, string name, T value)
    {
        response.Headers.ContentDisposition = $"inline; filename=\"{name}.json\"";
        return TypedResults.Ok(value);
    }
}
