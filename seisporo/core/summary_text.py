"""The layout of summaries."""


def format_sections(sections: dict[str, list[str]]) -> str:
    return "\n".join(
        f"{'' if row else title:<10}{line}"
        for title, lines in sections.items()
        for row, line in enumerate(lines)
    )


def format_shares(shares: dict[str, float]) -> list[str]:
    def percent(share: float) -> str:
        return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"

    return [f"{percent(share):>6} {name.replace('_', ' ')}" for name, share in shares.items()]
