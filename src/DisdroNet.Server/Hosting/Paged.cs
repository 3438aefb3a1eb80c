using DisdroNet.Core;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Hosting;

/// <summary>One page of a list.</summary>
/// <param name="Total">The length of the whole list.</param>
/// <param name="Page">Counted from 1.</param>
internal sealed record Paged<T>(int Total, int Page, int PageSize, IReadOnlyList<T> Items);

internal static class Paging
{
    public const int UsualSize = 25;
    public const int LargestSize = 1000;

    /// <summary>A page of an ordered query. One past the end is empty.</summary>
    public static async Task<Paged<T>> PageAsync<T>(this IQueryable<T> ordered, int page, int pageSize, CancellationToken cancellation)
    {
        if (page < 1 || pageSize is < 1 or > LargestSize)
        {
            throw new BadInputException($"page counts from 1, and pageSize is from 1 to {LargestSize}.");
        }

        var (total, skipped) = (await ordered.CountAsync(cancellation), (page - 1L) * pageSize);
        return new Paged<T>(total, page, pageSize, skipped >= total ? [] : await ordered.Skip((int)skipped).Take(pageSize).ToListAsync(cancellation));
    }

    /// <summary>The page that a link names; the first where it names none.</summary>
    public static int Number(string? text) => int.TryParse(text, out var page) && page > 0 ? page : 1;

    /// <summary>A pattern for LIKE that finds a user's text anywhere, whatever signs it holds. Its escape character is the backslash.</summary>
    public static string Anywhere(string text) =>
        $"%{string.Concat(text.Trim().Where(letter => !char.IsControl(letter)).Select(letter => letter is '%' or '_' or '\\' ? $"\\{letter}" : $"{letter}"))}%";
}
