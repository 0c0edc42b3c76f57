//! Strongly connected components of a graph whose edges are worked out on demand.
//!
//! This is the path-based algorithm, without recursion. A library's would need the edges stored.

const UNSEEN: u32 = 0;
/// Set in the mark of a node whose component is known. The other bits number the component.
const DONE: u32 = 1 << 31;

pub(crate) struct Components {
    /// For a node in `open`, its position there plus one.
    marks: Vec<u32>,
    open: Vec<u32>,
    /// The marks at which `open` may still split into components.
    splits: Vec<u32>,
    /// The current path: each node, and how many of `edges` belong to the nodes before it.
    path: Vec<(u32, u32)>,
    edges: Vec<u32>,
    found: u32,
}

impl Components {
    pub fn new(nodes: usize) -> Self {
        let marks = vec![UNSEEN; nodes];
        Self { marks, open: Vec::new(), splits: Vec::new(), path: Vec::new(), edges: Vec::new(), found: 0 }
    }

    /// The number of a node's component, once that has been found. No edge leads to a higher number.
    pub fn of(&self, node: u32) -> Option<u32> {
        let mark = self.marks[node as usize];
        (mark & DONE != 0).then_some(mark & !DONE)
    }

    /// Puts the next component that `root` reaches into `members`, or returns false if there is none
    /// left. `successors` appends a node's successors. The root may change only after a false.
    pub fn next(
        &mut self,
        root: u32,
        members: &mut Vec<u32>,
        mut successors: impl FnMut(u32, &mut Vec<u32>),
    ) -> bool {
        if self.marks[root as usize] == UNSEEN {
            self.enter(root, &mut successors);
        }
        while let Some(&(node, earlier)) = self.path.last() {
            if let Some(&target) = self.edges[earlier as usize..].last() {
                self.edges.pop();
                match self.marks[target as usize] {
                    UNSEEN => self.enter(target, &mut successors),
                    mark => while self.splits.pop_if(|split| *split > mark).is_some() {},
                }
                continue;
            }
            self.path.pop();
            let mark = self.marks[node as usize];
            if self.splits.pop_if(|split| *split == mark).is_some() {
                members.clear();
                members.extend(self.open.drain(mark as usize - 1..));
                members.iter().for_each(|&member| self.marks[member as usize] = DONE | self.found);
                self.found += 1;
                return true;
            }
        }
        false
    }

    fn enter(&mut self, node: u32, successors: &mut impl FnMut(u32, &mut Vec<u32>)) {
        self.open.push(node);
        self.marks[node as usize] = self.open.len() as u32;
        self.splits.push(self.open.len() as u32);
        let earlier = self.edges.len();
        self.path.push((node, earlier as u32));
        successors(node, &mut self.edges);
        // Only edges to unseen nodes have to wait, which keeps the stack small in a dense component.
        let mut kept = earlier;
        for at in earlier..self.edges.len() {
            match self.marks[self.edges[at] as usize] {
                UNSEEN => {
                    self.edges.swap(kept, at);
                    kept += 1;
                }
                mark => while self.splits.pop_if(|split| *split > mark).is_some() {},
            }
        }
        self.edges.truncate(kept);
    }
}
