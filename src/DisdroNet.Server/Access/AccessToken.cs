using System.ComponentModel.DataAnnotations.Schema;
using DisdroNet.Server.Storage;
using Microsoft.EntityFrameworkCore;

namespace DisdroNet.Server.Access;

/// <summary>A bearer token with which a user's program acts for that user.</summary>
[Table("access_tokens")]
[Index(nameof(Hash), IsUnique = true)]
internal sealed class AccessToken
{
    public long Id { get; init; }

    public required string UserId { get; init; }

    public User User { get; init; } = null!;

    public required string Name { get; init; }

    public required byte[] Hash { get; init; }

    public DateTime CreatedAt { get; init; }
}
